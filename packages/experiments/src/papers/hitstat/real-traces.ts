import type { RealTraceTest } from "../real-traces.js";
import { CHOSEN } from "./abstract.js";
import { neverMerges } from "./guards.js";
import {
  BUFFERS,
  type Buffer,
  CAPACITY,
  type Ftl,
  ftlOf,
  LOGS,
  MAIN_SIZE,
  runOf,
  throughput,
} from "./set-up.js";

/** At full size, few of the traces fill the logs. */
const SCALE = 1 / 8;
const RIVALS = [
  ["fast", "fab"],
  ["fast", "bplru"],
  ["bast", "bplru"],
] as const;

export const REAL_TRACES: RealTraceTest = {
  method:
    "The traces are far shorter than the thesis's, so the buffer and the logs are 1/8 of its: 4 MiB, with 16 logs in " +
    "FAST and 256 in BAST. A lead is the throughput of HitStat, or on FAST of HitStat(adj), over the rival's.",
  recordings: ["sqlite-oltp", "ntfs-copy"],
  excerpts: ["Windows PC", "Windows PC, downloading", "FlashSim's sample", "CloudPhysics", "MSR web_0"],
  orderings(lab, { name, trace, settings }) {
    const run = (ftl: Ftl, type: Buffer) => {
      const workload = { name, traces: [trace], capacity: CAPACITY };
      const scaled = runOf(workload, ftlOf(ftl, LOGS[ftl] * SCALE), { type, size: MAIN_SIZE * SCALE });
      return lab.run({
        ...scaled,
        settings: { ...scaled.settings, ...settings, "trace.addresses": "compact" },
      });
    };
    return Promise.all(
      RIVALS.map(async ([ftl, rival]) => {
        const [ours, theirs] = await Promise.all([run(ftl, CHOSEN[ftl]), run(ftl, rival)]);
        return {
          ordering: `Faster than ${BUFFERS[rival]} on ${ftl.toUpperCase()}`,
          ratio: throughput(ours) / throughput(theirs),
          untestable: neverMerges(theirs),
        };
      }),
    );
  },
};
