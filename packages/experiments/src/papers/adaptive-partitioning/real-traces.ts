import type { RealTraceTest } from "../real-traces.js";
import { CLOSE, emptiness } from "./claims.js";
import { AS_PRINTED, CONTROL, FTLS, flashUs, MAIN_DRAM, overBest, runSplits } from "./splits.js";
import { scaled } from "./workloads.js";

/** One pass of most excerpts would hardly fill FAST's logs. */
const PASSES = 2;

export const REAL_TRACES: RealTraceTest = {
  method:
    "Each trace runs twice over, on a device that is scaled to it, with the paper's 16 MB of DRAM in proportion and " +
    "1/10 of its interval. A lead is a static split's flash time over that of Algorithm 1.",
  recordings: ["sqlite-oltp", "ext4-build"],
  excerpts: ["FlashSim's sample", "Windows PC", "CloudPhysics", "MSR web_0"],
  async orderings(lab, trace) {
    const workload = await scaled(lab, {
      ...trace,
      settings: { ...trace.settings, "replay.repeat": PASSES },
    });
    const all = await Promise.all(FTLS.map((ftl) => runSplits(lab, workload, ftl, MAIN_DRAM)));
    return all.flatMap((splits) => [
      {
        ordering: `Within 5% of the best split on ${splits.ftl.name}`,
        ratio: 1 / overBest(splits, AS_PRINTED),
        margin: CLOSE,
        untestable: emptiness(splits),
      },
      {
        ordering: `Faster than the control on ${splits.ftl.name}`,
        ratio: flashUs(CONTROL(splits)) / flashUs(AS_PRINTED(splits)),
        untestable: emptiness(splits),
      },
    ]);
  },
};
