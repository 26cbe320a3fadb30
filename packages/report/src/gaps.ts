// How far each run of a comparison gets towards a policy that knows the future.
import { derived, type Estimate } from "./estimate.js";
import { type Measure, meanOf, type Point } from "./points.js";

/** A layer's settings. Results of earlier releases lack some layers. */
type Section = Record<string, unknown> | undefined;

interface Bound {
  name: string;
  layer: string;
  /** The layer's settings that make a run the bound. */
  end: Record<string, string>;
  /** The gap starts at the first of these that was run, or else at the worst run. */
  starts: Record<string, Record<string, string>>;
  /** What the bound keeps low. */
  measure: string;
  of: Measure;
}

const BOUNDS: readonly Bound[] = [
  {
    name: "oracle",
    layer: "placement",
    end: { type: "oracle" },
    starts: { "no placement": { type: "none" } },
    measure: "write amplification",
    of: (result) => result.writeAmplification,
  },
  {
    name: "optimal",
    layer: "ftl",
    end: { type: "dftl", replacement: "optimal" },
    starts: {
      "dftl with lru": { type: "dftl", replacement: "lru" },
      "dftl with segmented": { type: "dftl", replacement: "segmented" },
    },
    measure: "mapping misses",
    of: ({ ftl: { lookups, hits } }) => (lookups ? lookups - (hits ?? 0) : null),
  },
  {
    name: "optimal",
    layer: "buffer",
    end: { type: "cache", replacement: "optimal" },
    starts: { "the cache with lru": { type: "cache", replacement: "lru" } },
    measure: "buffer misses",
    of: ({ buffer: { hitRatio } }) => (typeof hitRatio === "number" ? 1 - hitRatio : null),
  },
];

export interface Gap {
  /** A column's heading. */
  title: string;
  /** 0 at the start of the gap, and 1 at the bound. A point with no gap to close has none. */
  shares: ReadonlyMap<Point, Estimate | null>;
  /** Says what the shares are of. */
  note: string;
}

function has({ result }: Point, layer: string, settings: Record<string, string>): boolean {
  const section = (result.config as unknown as Record<string, Section>)[layer];
  return Object.entries(settings).every(([name, value]) => section?.[name] === value);
}

/** Whether two runs differ in nothing but the policy, and settings that only one of the two policies takes. */
function isAlike(one: Point, other: Point, { layer, end }: Bound): boolean {
  const mayDiffer = (key: string): boolean =>
    !(key in other.varied) || Object.keys(end).some((name) => key === `${layer}.${name}`);
  const agrees = (key: string): boolean =>
    JSON.stringify(one.varied[key]) === JSON.stringify(other.varied[key]);
  return one.trace === other.trace && Object.keys(one.varied).every((key) => mayDiffer(key) || agrees(key));
}

function gapTo(bound: Bound, points: readonly Point[]): Omit<Gap, "title"> | undefined {
  const { name, layer, measure } = bound;
  const amounts = new Map(points.map((point) => [point, meanOf(point, bound.of)]));
  const measured = points.filter((point) => amounts.get(point) !== null);
  const amount = (point: Point): Estimate => amounts.get(point) as Estimate;
  const shares = new Map<Point, Estimate | null>();
  const starts = new Set<string>();
  for (const end of measured.filter((point) => has(point, layer, bound.end))) {
    const alike = measured.filter((point) => isAlike(point, end, bound));
    const plain = Object.entries(bound.starts).flatMap(([start, settings]) =>
      alike.filter((point) => has(point, layer, settings)).map((point) => ({ start, from: amount(point) })),
    );
    const worst = alike.map(amount).reduce((one, other) => (other.value > one.value ? other : one));
    const { start, from } = plain[0] ?? { start: "the worst policy", from: worst };
    if (from.value <= amount(end).value) continue;
    starts.add(start);
    for (const point of alike)
      shares.set(
        point,
        derived([from, amount(point), amount(end)], (first, own, last) => (first - own) / (first - last)),
      );
  }
  const note = `The gap to ${name} is in ${measure}. It runs from ${[...starts].join(" or ")} (0%) to ${name} (100%).`;
  return shares.size === 0 ? undefined : { shares, note };
}

/** One for each bound that is among the points, and does better than where its gap starts. */
export function gapsClosed(points: readonly Point[]): Gap[] {
  const found = BOUNDS.flatMap((bound) => {
    const gap = gapTo(bound, points);
    return gap === undefined ? [] : { bound, gap };
  });
  return found.map(({ bound, gap }) => {
    const isVague = found.some((other) => other.bound !== bound && other.bound.name === bound.name);
    return { ...gap, title: `gap to ${bound.name} closed${isVague ? ` in ${bound.measure}` : ""}` };
  });
}
