// The placements, their victim rules and Belady's bound, beside the figures of other people's code.
import { Resolved, Selection } from "@nandlab/config";
import { Op } from "@nandlab/engine";
import { Device, recordFuture } from "@nandlab/simulator";
import { Random } from "@nandlab/trace";
import { table } from "../markdown.mjs";
import { Source } from "./compared.mjs";

export const PAGES = 131_072;
const PAGES_PER_BLOCK = 256;
const PAGE_BYTES = 4096;
const HOT_PAGES = Math.floor(PAGES / 10);
const CACHED_ENTRIES = 4096;

/** @type {Record<string, (rank: number) => number>} the weight of each rank, from 0 */
export const WORKLOADS = {
  Uniform: () => 1,
  "Zipf 1.0": (rank) => 1 / (rank + 1),
  "Hot/cold": (rank) => (rank < HOT_PAGES ? 0.9 / HOT_PAGES : 0.1 / (PAGES - HOT_PAGES)),
};

const SEPBIT = new Source("SepBIT's code", 0.03, [
  "`sepgc`, `greedy`, Zipf 1.0",
  "`fk`, `cost-benefit-sqrt`, Hot/cold",
]);
const SSD_IQ = new Source("SSD-iq", 0.03, ["`2r`, Zipf 1.0"]);
const MODEL = new Source("the separate model", 0.01);
const SOURCES = [SEPBIT, SSD_IQ, MODEL];
const SQRT = "cost-benefit-sqrt";
const FDP = { type: "fdp", handles: 2 };

/**
 * The placement, the victim rule, the reference's blocks, our reserve, the reference, and its figure on each workload.
 * @type {[Record<string, string | number>, string, number, number, Source, (number | undefined)[]][]}
 */
const AMPLIFICATIONS = [
  [{ type: "none" }, "greedy", 603, 1, SEPBIT, [3.48, 5.1, 4.41]],
  [{ type: "none" }, SQRT, 603, 1, SEPBIT, [3.49, 5.07, 4.4]],
  [{ type: "sepgc" }, "greedy", 604, 2, SEPBIT, [3.48, 3.91, 3.93]],
  [{ type: "sepgc" }, SQRT, 604, 2, SEPBIT, [3.49, 2.6, 2.52]],
  [{ type: "dac", regions: 6 }, "greedy", 606, 2, SEPBIT, [3.48, 2.74, 3.91]],
  [{ type: "dac", regions: 6 }, SQRT, 606, 2, SEPBIT, [3.48, 2.1, 2.12]],
  [{ type: "sepbit" }, "greedy", 606, 4, SEPBIT, [3.48, 2.81, 3.52]],
  [{ type: "sepbit" }, SQRT, 606, 4, SEPBIT, [3.48, 2.3, 2.18]],
  [{ type: "fk" }, "greedy", 608, 6, SEPBIT, [3.3, 2.76, 3.99]],
  [{ type: "fk" }, SQRT, 608, 6, SEPBIT, [3.31, 2.29, 3.6]],
  [{ type: "sepgc" }, "2r", 602, 2, SSD_IQ, [3.52, 2.86, 2.3]],
  [{ type: "oracle" }, "greedy", 606, 6, MODEL, [1.62, 2.22, 2.33]],
  [{ type: "oracle" }, SQRT, 606, 6, MODEL, [1.39, 1.38, 1.35]],
  [{ ...FDP, isolation: "initial" }, "greedy", 604, 2, MODEL, [undefined, undefined, 3.69]],
  [{ ...FDP, isolation: "persistent" }, "greedy", 604, 2, MODEL, [undefined, undefined, 3.29]],
];
const HIT_RATIOS = { lru: [0.0312, 0.6268, 0.2494], optimal: [0.2383, 0.7646, 0.6086] };

/**
 * One write to each page in order, and then ten times as many to pages drawn by weight. Ranks are scattered.
 * @param {(rank: number) => number} weightOf
 * @param {number} seed
 */
export function makeWorkload(weightOf, seed) {
  const random = new Random(seed);
  const lots = Array.from({ length: PAGES }, () => random.next());
  const pageOf = [...lots.keys()].sort((one, other) => lots[one] - lots[other]);
  let total = 0;
  const ends = Float64Array.from(pageOf, (_, rank) => {
    total += weightOf(rank);
    return total;
  });
  const draw = () => {
    const point = random.next() * total;
    let rank = 0;
    for (let step = PAGES / 2; step >= 1; step /= 2) if (ends[rank + step - 1] <= point) rank += step;
    return pageOf[rank];
  };
  const pages = Uint32Array.from({ length: 11 * PAGES }, (_, at) => (at < PAGES ? at : draw()));
  return { pages, hot: new Set(pageOf.slice(0, HOT_PAGES)) };
}

/**
 * @param {Device} device
 * @param {ReturnType<typeof makeWorkload>} workload
 */
function drive(device, { pages, hot }) {
  const { engine } = device;
  const takesHandles = device.settings.value("placement.type") === "fdp";
  for (let next = 0; next < pages.length; engine.replay()) {
    const { requests } = engine;
    for (requests.count = 0; !requests.isFull && next < pages.length; next++) {
      requests.push(Op.write, next * 1e6, pages[next] * PAGE_BYTES, PAGE_BYTES);
      if (takesHandles && hot.has(pages[next])) requests.setHints(requests.count - 1, false, 1);
    }
  }
  return device.finish({ format: "generated", skippedLines: 0, warnings: [] });
}

/**
 * @param {ReturnType<typeof makeWorkload>} workload
 * @param {number} blocks
 * @param {object} settings
 */
async function run(workload, blocks, settings) {
  const overProvisioning = (blocks * PAGES_PER_BLOCK) / PAGES - 1;
  const device = { capacity: PAGES * PAGE_BYTES, pagesPerBlock: PAGES_PER_BLOCK, fill: 0, overProvisioning };
  const resolved = Resolved.of(Selection.strict({ device, replay: { warmup: 6 * PAGES } }, settings));
  const needsFuture = resolved.selection.foresights.length > 0;
  const tapes = needsFuture ? await recordFuture(resolved, (first) => drive(first, workload)) : undefined;
  return drive(await Device.create(resolved, undefined, { tapes }), workload);
}

const METHOD = `The device has ${PAGES.toLocaleString("en")} pages in blocks of ${PAGES_PER_BLOCK}. Each workload writes every page in order, and then ten times as many
pages at random. The figures cover the last half of those. Hot/cold sends 90% of the writes to 10% of the pages, and \`fdp\`
has a handle for each kind. The references ran on other random draws from the same distributions.

The references keep no blocks free, so nandlab gets their blocks and its own [reserve](placement.md#spare-space). SepBIT's
replayer has no fixed capacity: it collects when 15% of its pages are stale, and its blocks are estimated from that.
SSD-iq lets the host fill the block that a round of 2R leaves part full, and nandlab keeps the two regions apart. The
separate model was written for this project, apart from the engine, so it is no outside reference.`;

export async function placementValidation(seed = 1) {
  const workloads = Object.entries(WORKLOADS).map(([name, weightOf]) => ({
    name,
    ...makeWorkload(weightOf, seed),
  }));
  const amplifications = [];
  const hitRatios = [];
  for (const [placement, type, blocks, reserve, source, figures] of AMPLIFICATIONS) {
    const { type: name, regions, isolation } = placement;
    const title = `\`${name}\`${regions ? `, ${regions} regions` : ""}${isolation ? `, ${isolation}` : ""}`;
    for (const [index, workload] of workloads.entries()) {
      if (figures[index] === undefined) continue;
      const { writeAmplification } = await run(workload, blocks + reserve, { placement, gc: { type } });
      const what = [title, `\`${type}\``, workload.name];
      const cells = source.cells(what.join(", "), writeAmplification, figures[index]);
      amplifications.push([...what, String(blocks), source.name, ...cells]);
    }
  }
  for (const [replacement, figures] of Object.entries(HIT_RATIOS)) {
    for (const [index, workload] of workloads.entries()) {
      const settings = { ftl: { type: "dftl", replacement, mappingCache: 8 * CACHED_ENTRIES } };
      const { ftl } = await run(workload, (2 * PAGES) / PAGES_PER_BLOCK, settings);
      const [ours, reference] = [Number(ftl.hitRatio), figures[index]];
      const [, , error] = MODEL.cells(`${replacement}, ${workload.name}`, ours, reference);
      hitRatios.push([`\`${replacement}\``, workload.name, reference.toFixed(4), ours.toFixed(4), error]);
    }
  }
  const verdict = ["Reference", "nandlab", "Error"];
  const paragraphs = [
    "## Placement",
    METHOD,
    SOURCES.map(({ verdict }) => `- ${verdict}`).join("\n"),
    "The estimated blocks and the shared block above are the likely causes of the misses. No run has confirmed that.",
    "### Write amplification",
    ...table(["Placement", "GC", "Workload", "Blocks", "Source", ...verdict], amplifications),
    "### Hit ratio of the mapping cache",
    `\`dftl\` caches ${CACHED_ENTRIES.toLocaleString("en")} entries. The reference is the separate model.`,
    ...table(["Replacement", "Workload", ...verdict], hitRatios),
  ];
  return { paragraphs, failures: SOURCES.flatMap(({ failures }) => failures) };
}
