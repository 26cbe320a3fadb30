// The segments that LeaFTL makes, beside those of its authors' code.
import { createSimulator } from "@nandlab/simulator";
import { table } from "../markdown.mjs";
import { Source } from "./compared.mjs";
import { makeWorkload, PAGES, WORKLOADS } from "./placement.mjs";

const WRITES = 65_536;
const PAGE_BYTES = 4096;

/** By workload, and then by error bound. */
const SEGMENTS = {
  Uniform: { 0: 35_687, 4: 15_749, 16: 15_746 },
  "Zipf 1.0": { 0: 18_430, 4: 8113, 16: 8113 },
};

const METHOD = `[\`leaftl\`](leaftl.md) takes the first ${WRITES.toLocaleString("en")} random writes of the workloads above, on an empty device with blocks of 256 pages.
Its buffer holds 2,048 pages, and what is left there at the end is not counted. The reference is the fitting code of the authors'
simulator, on other random draws from the same distributions.`;

/**
 * @param {Uint32Array} pages
 * @param {number} errorBound
 */
async function countSegments(pages, errorBound) {
  const ssd = await createSimulator({
    device: { capacity: PAGES * PAGE_BYTES, pagesPerBlock: 256, fill: 0 },
    ftl: { type: "leaftl", errorBound },
  });
  for (const page of pages) ssd.submit({ op: "write", offset: page * PAGE_BYTES, length: PAGE_BYTES });
  return ssd.result().ftl.segments;
}

export async function leaFtlValidation(seed = 1) {
  const source = new Source("the authors' code", 0.01);
  const rows = [];
  for (const [name, byBound] of Object.entries(SEGMENTS)) {
    const pages = makeWorkload(WORKLOADS[name], seed).pages.subarray(PAGES, PAGES + WRITES);
    for (const [bound, reference] of Object.entries(byBound)) {
      const ours = await countSegments(pages, Number(bound));
      rows.push([name, bound, ...source.cells(`leaftl, ${name}, bound ${bound}`, ours, reference)]);
    }
  }
  const header = ["Workload", "`errorBound`", "Reference", "nandlab", "Error"];
  return {
    paragraphs: ["## LeaFTL's segments", METHOD, ...table(header, rows), source.verdict],
    failures: source.failures,
  };
}
