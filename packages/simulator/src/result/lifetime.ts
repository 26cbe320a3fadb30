import { formatSize } from "@nandlab/config";
import { isAged } from "./advice.js";
import { gcRemedy, unsoundGc } from "./gc-warnings.js";
import type { Result, Warning } from "./result.js";
import { type RunFacts, remedy } from "./run-facts.js";

/** Erases are whole, so the most-worn block's rate is known to a tenth only after this many. */
const LEAST_ERASES = 10;
/** The warranty over which data sheets count drive writes per day: five years. */
const WARRANTY_DAYS = 5 * 365;
const YEAR_SECONDS = 365 * 86_400;
/** Static levelling counts as even wear if its threshold is at most this share of the endurance. */
const EVEN_SHARE = 0.1;
/** Wear is uneven from this ratio of the most-worn block to the mean. */
const UNEVEN_FACTOR = 1.25;

type Wear = Result["wear"];
type Lifetime = Pick<Wear, "lifetimeBytesWritten" | "driveWritesPerDay" | "lifetimeYears">;

const UNKNOWN: Lifetime = { lifetimeBytesWritten: null, driveWritesPerDay: null, lifetimeYears: null };

/** How long a device lasts that goes on taking so many bytes in so many seconds. */
export function yearsOf(
  lifetimeBytes: number | null,
  bytesWritten: number,
  seconds: number | null,
): number | null {
  return lifetimeBytes === null || !seconds
    ? null
    : ((lifetimeBytes / bytesWritten) * seconds) / YEAR_SECONDS;
}

function tooLittleWear(facts: RunFacts, { max, mean }: Wear, evenBytes: number): Warning {
  const { run } = facts;
  // The most-worn block is erased at least as often as the mean one, whose rate may fall as the run goes on.
  const factor = (1.5 * LEAST_ERASES) / mean;
  const advice = remedy(
    facts,
    "an estimate",
    isAged(run.value("device.age")) ? {} : { "device.age": "steady" },
    factor,
  );
  const message =
    `The lifetime is not estimated: the most-worn block was erased ${max <= 1 ? "once" : `${Math.ceil(max)} times`}, too few to show how ` +
    `wear spreads. With even wear, as under static wear levelling, it would be about ${formatSize(evenBytes)}. ${advice}`;
  return { code: "little-wear", message };
}

function unevenWear({ run }: RunFacts, { max, mean }: Wear, evenBytes: number): Warning[] {
  if (max < UNEVEN_FACTOR * mean || run.value("ftl.type") === "direct") return [];
  const message =
    `This device does not move cold data to level its wear, as real drives do, so its lifetime is that of a block with ${Number((max / mean).toPrecision(2))} ` +
    `times the mean erases. With even wear it would be about ${formatSize(evenBytes)}. Use --set wearLeveling.type=static to level it.`;
  return [{ code: "uneven-wear", message }];
}

/** The host's bytes until the most-worn block wears out. `wear` is of the simulated blocks, and has `slc` for a static cache. */
export function estimateLifetime(facts: RunFacts, wear: Wear): [Lifetime, Warning[]] {
  const { run } = facts;
  const endurance = run.value("device.endurance");
  if (typeof endurance !== "number" || wear.max === 0) return [{}, []];
  const written = run.count("trace.bytesWritten");
  if (written === 0) return [{}, []];
  // A static cache's blocks are used in turn, so they wear evenly.
  const cacheBytes = wear.slc ? (written * run.number("slcCache.endurance")) / wear.slc.mean : Infinity;
  const lasting = (denseBytes: number, warnings: Warning[] = []): [Lifetime, Warning[]] => {
    const bytes = Math.min(denseBytes, cacheBytes);
    const lifetime = {
      lifetimeBytesWritten: Math.round(bytes * facts.sampleParts),
      driveWritesPerDay: bytes / run.number("device.capacity") / WARRANTY_DAYS,
      lifetimeYears: yearsOf(bytes, written, run.simulatedSeconds),
    };
    return [lifetime, warnings];
  };
  const threshold = run.value("wearLeveling.threshold") as number | undefined;
  const isEven = threshold !== undefined && threshold <= EVEN_SHARE * endurance;
  const evenBytes = Math.min(
    (written * facts.sampleParts * endurance) / wear.mean,
    cacheBytes * facts.sampleParts,
  );
  if (!isEven && wear.max >= LEAST_ERASES)
    return lasting(
      (written * endurance) / wear.max,
      threshold === undefined ? unevenWear(facts, wear, evenBytes) : [],
    );
  if (unsoundGc(facts) !== undefined) {
    const message = `The lifetime is not estimated, as it rests on garbage collection's figures. ${gcRemedy(facts)}`;
    return [UNKNOWN, [{ code: "little-wear", message }]];
  }
  // Under levelling the most-worn block keeps its lead, and otherwise ages as the mean one does.
  if (isEven) return lasting((written * (endurance - Math.min(wear.max - wear.mean, threshold))) / wear.mean);
  return [UNKNOWN, [tooLittleWear(facts, wear, evenBytes)]];
}
