// The options that give a mix: of block sizes, and of places.
import { MAX_REQUEST_BYTES } from "@nandlab/engine";
import type { Amount, ByOp, Value } from "./value.js";

export interface Share<Item> {
  item: Item;
  percent: number;
}

/** The sizes of a job's requests: those of `split`, or else the multiples of `least` up to `most`. */
export interface Sizes {
  least: number;
  most: number;
  split?: Share<number>[];
}

/** `centre` is where the likeliest block lies, as a share of the region. Zones lie end to end from its start. */
export type Distribution =
  | { kind: "random" }
  | { kind: "zipf" | "pareto" | "normal"; skew: number; centre?: number }
  | { kind: "zoned"; zones: Share<Amount>[] };

const SKEWS = { zipf: [0, 100], pareto: [0.0001, 0.9999], normal: [0, 100] } as const;

export function readBlockSize(value: Value): number {
  return value.whole(1, MAX_REQUEST_BYTES);
}

/** Those with no percentage share what the others leave. */
function sharesOf<Item>(value: Value, entries: readonly [Item, Value | undefined][]): Share<Item>[] {
  const percents = entries.map(([, percent]) => (percent?.text ? percent.whole(0, 100) : undefined));
  const given = percents.reduce((sum: number, percent) => sum + (percent ?? 0), 0);
  const blanks = percents.filter((percent) => percent === undefined).length;
  if (given > 100 || (given < 100 && blanks === 0))
    value.fail(`has shares that add up to ${given}%. Make them 100%.`);
  return entries.map(([item], index) => ({ item, percent: percents[index] ?? (100 - given) / blanks }));
}

function pairsOf(value: Value): [Value, Value?][] {
  return value
    .split(":")
    .filter(({ text }) => text !== "")
    .map((pair) => pair.split(/\/(.*)/s) as [Value, Value?]);
}

export function readBlockSplit(value: Value): Sizes {
  const split = sharesOf(
    value,
    pairsOf(value).map(([size, percent]) => [readBlockSize(size), percent]),
  ).filter(({ percent }) => percent > 0);
  const sizes = split.map(({ item }) => item);
  return { least: Math.min(...sizes), most: Math.max(...sizes), split };
}

function readZones(value: Value, isAbsolute: boolean): Distribution {
  const pairs = pairsOf(value);
  const sizes: Amount[] = isAbsolute
    ? pairs.map(([, size = value.part("")]) => size.whole(1))
    : sharesOf(
        value,
        pairs.map(([, size]) => [undefined, size]),
      );
  return {
    kind: "zoned",
    zones: sharesOf(
      value,
      pairs.map(([percent], zone) => [sizes[zone] as Amount, percent]),
    ),
  };
}

export function readDistributions(value: Value): ByOp<Distribution> {
  const [word, rest = value.part("")] = value.split(/[:=](.*)/s) as [Value, Value?];
  const kind = word
    .part(word.text.replace("gauss", "normal"))
    .choice(["random", "zipf", "pareto", "normal", "zoned", "zoned_abs"]);
  const all: ByOp<Distribution> = [{ kind: "random" }, { kind: "random" }, { kind: "random" }];
  if (kind === "zoned" || kind === "zoned_abs") {
    rest.setByOp(all, (zones) => readZones(zones, kind === "zoned_abs"));
  } else if (kind !== "random") {
    const [skew, centre] = rest.split(/:(.*)/s) as [Value, Value?];
    const [least, most] = SKEWS[kind];
    all.fill({
      kind,
      skew: kind === "normal" && skew.text === "" ? 0 : skew.real(least, most),
      centre: centre?.real(0, 1),
    });
  }
  return all;
}
