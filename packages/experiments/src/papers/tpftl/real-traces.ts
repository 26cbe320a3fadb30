import type { Result } from "@nandlab/simulator";
import type { RealTraceTest } from "../real-traces.js";
import { neverEvicts } from "./guards.js";
import { MEASURES, type Measure } from "./measures.js";
import { warmedUp } from "./set-up.js";

export const REAL_TRACES: RealTraceTest = {
  method:
    "Each trace is compacted onto a full device of its own size, with the paper's cache, and replayed one request at a " +
    "time after FlashSim's warm-up. The device was filled in order, which compresses well in S-FTL, or is also aged by " +
    "random writes. A lead is the rival's mean response time, or its translation writes, over TPFTL's.",
  recordings: ["sqlite-oltp", "sqlite-wal", "ext4-build"],
  excerpts: ["FlashSim's sample", "Windows PC", "CloudPhysics", "MSR web_0"],
  async orderings(lab, { trace, settings: reading }) {
    const traces = [trace];
    const { requests } = (await lab.inspect({ traces, settings: reading })).trace;
    const { replay } = warmedUp(requests);
    const settings = { ...reading, replay, "replay.queueDepth": 1, "trace.addresses": "compact" };
    const run = (type: string, age = 0): Promise<Result> =>
      lab.run({ traces, settings: { ...settings, device: { age }, ftl: { type } } });
    const against = async (ordering: string, { of }: Measure, rival: string, age?: number) => {
      const [ours, theirs, dftl] = await Promise.all([run("tpftl", age), run(rival, age), run("dftl")]);
      return { ordering, ratio: of(theirs) / of(ours), untestable: neverEvicts(dftl) };
    };
    const { response, writes } = MEASURES;
    return Promise.all([
      against("Faster than DFTL", response, "dftl"),
      against("Faster than S-FTL", response, "sftl"),
      against("Faster than S-FTL, on an aged device", response, "sftl", 1),
      against("Fewer translation writes than S-FTL", writes, "sftl"),
      against("Fewer translation writes than S-FTL, on an aged device", writes, "sftl", 1),
    ]);
  },
};
