import { type Context, slcBlocksOf } from "@nandlab/config";
import type { Engine } from "@nandlab/engine";
import type { Interval } from "./interval.js";
import type { Result } from "./result.js";

const MAX_BARS = 64;

type Spread = Record<"min" | "max" | "mean" | "stddev", number>;
/** How many superblocks have each count of erases, in rising order of the counts. */
type Tally = (readonly [erases: number, blocks: number])[];

/** `erasesOf` takes the first `count` superblocks. The others of the `among` that can have such erases have none. */
function tally(count: number, among: number, erasesOf: (block: number) => number): Tally {
  const blocksByErases = new Map<number, number>();
  let erased = 0;
  for (let block = 0; block < count; block++) {
    const erases = erasesOf(block);
    if (erases === 0) continue;
    blocksByErases.set(erases, (blocksByErases.get(erases) ?? 0) + 1);
    erased++;
  }
  if (erased < among) blocksByErases.set(0, among - erased);
  return [...blocksByErases].sort(([one], [other]) => one - other);
}

function spreadOf(counts: Tally): Spread {
  const all = counts.reduce((sum, [, blocks]) => sum + blocks, 0);
  const meanOf = (term: (erases: number) => number): number =>
    counts.reduce((sum, [erases, blocks]) => sum + term(erases) * blocks, 0) / all;
  const mean = meanOf((erases) => erases);
  const stddev = Math.sqrt(meanOf((erases) => (erases - mean) ** 2));
  return { min: counts[0]?.[0] ?? 0, max: counts.at(-1)?.[0] ?? 0, mean, stddev };
}

/** The blocks of a static SLC cache are never dense. */
export function staticSlcBlocksOf(run: Context): number {
  return run.value("slcCache.type") === "static" ? slcBlocksOf(run).least : 0;
}

function slcErasesOf(engine: Engine, run: Interval): Uint32Array | undefined {
  return slcBlocksOf(run).most > 0 ? engine.blocks.slcErases() : undefined;
}

/** The measured erases of the blocks that hold dense data, where one as SLC counts for `slcWeight`. */
function tallyDense(engine: Engine, run: Interval, slcWeight: number): Tally {
  const { physicalBlocks } = run.geometry;
  const { lifetime, atStart } = engine.blocks.wear();
  const slc = slcErasesOf(engine, run);
  return tally(lifetime.length, physicalBlocks - staticSlcBlocksOf(run), (block) => {
    const erases = (lifetime[block] as number) - (atStart[block] as number);
    return slc === undefined ? erases : erases - (1 - slcWeight) * (slc[block] as number);
  });
}

/** A borrowed block wears in both of its uses, each by its share of that use's endurance (Miner's rule). */
export function measureStrain(engine: Engine, run: Interval, wear: Result["wear"]): Result["wear"] {
  const endurance = run.value("device.endurance");
  if (wear.slc === undefined || staticSlcBlocksOf(run) > 0 || typeof endurance !== "number") return wear;
  return spreadOf(tallyDense(engine, run, endurance / run.number("slcCache.endurance")));
}

/** A superblock's physical blocks are erased together, so they share its count. A sample's blocks stand for `parts` each. */
export function measureWear(
  engine: Engine,
  run: Interval,
  { parts, ofWrites } = { parts: 1, ofWrites: 1 },
): [Result["wear"], Result["distributions"]["wear"]] {
  const { physicalBlocks, blocksPerSuperblock } = run.geometry;
  const scaled = (counts: Tally): Tally =>
    counts.map(([erases, blocks]) => [(erases * ofWrites) / parts, blocks]);
  const rounded = (spread: Spread): Spread => ({
    ...spread,
    min: Math.round(spread.min),
    max: Math.round(spread.max),
  });
  const counts = scaled(tallyDense(engine, run, 0));
  const slc = slcErasesOf(engine, run);
  const slcCounts =
    slc && tally(slc.length, staticSlcBlocksOf(run) || physicalBlocks, (block) => slc[block] as number);
  const wear = {
    ...rounded(spreadOf(counts)),
    ...(slcCounts && { slc: rounded(spreadOf(scaled(slcCounts))) }),
  };
  const { min, max } = wear;

  const step = Math.ceil((max - min + 1) / MAX_BARS);
  const bars = Array.from({ length: Math.floor((max - min) / step) + 1 }, () => 0);
  for (const [erases, blocks] of counts) {
    const bar = Math.floor((Math.round(erases) - min) / step);
    bars[bar] = (bars[bar] as number) + blocks * blocksPerSuperblock * parts;
  }
  return [wear, { step, erases: bars.map((_, bar) => min + bar * step), blocks: bars }];
}

/** The superblocks that have not been erased since the device was made. */
export function countUnerased(engine: Engine, run: Interval): number {
  const { lifetime } = engine.blocks.wear();
  return lifetime.reduce((count, erases) => count - Number(erases > 0), run.geometry.physicalBlocks);
}
