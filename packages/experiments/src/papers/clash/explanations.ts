// Why claims differ on Table 1's workloads. Each experiment removes the supposed cause.
import { byRemoval, triedInVain } from "../explanations.js";
import type { Lab } from "../lab.js";
import type { Finding } from "../paper.js";
import { randomCount, sequentialCount, sequentiality } from "./experiments.js";
import { FITTED } from "./systems.js";

const TIE =
  "On one unbroken run of writes, C-lash and FAST both erase each block once a pass, and neither can do better.";

export async function explanations(lab: Lab): Promise<Finding> {
  const bench = { lab, ...FITTED };
  const [broken, fewLogs, brokenRuns, lessSpare, cheapMap] = await Promise.all([
    sequentiality(bench, 95),
    sequentiality({ ...bench, logs: 4 }, 95),
    sequentialCount(bench, 0.95),
    randomCount({ ...bench, spare: 0.03 }),
    sequentialCount({ ...bench, dftl: { batchUpdate: true, readOnWriteMiss: false } }),
  ]);
  return {
    explanations: [
      byRemoval(
        /^Sequentiality: C-lash (is faster|erases less) than FAST/,
        TIE,
        "Without the workload of 100%",
        broken.claims,
      ),
      byRemoval(
        /^Sequentiality: C-lash wears more evenly than FAST/,
        `FAST's logs gather some random writes, which saves it erases. ${TIE}`,
        "With 4 logs, and without the workload of 100%",
        fewLogs.claims,
      ),
      byRemoval(
        /^Sequential requests: C-lash wears more evenly than FAST/,
        TIE,
        "With 95% of the requests sequential",
        brokenRuns.claims,
      ),
      byRemoval(
        /^Random requests: C-lash wears more evenly than DFTL/,
        "At 10,000 requests, DFTL has only lately used up its spare blocks, and has erased little.",
        "With 3% spare",
        lessSpare.claims,
      ),
      triedInVain(
        /^Sequential requests: C-lash is faster than DFTL/,
        "With a DFTL that batches its map's updates and reads no entry for a write",
        cheapMap.claims,
      ),
    ],
  };
}
