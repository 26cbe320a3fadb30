import type { RealTraceTest } from "../real-traces.js";
import { bootSectorBeside } from "./archives.js";
import { type Cache, fittedDrive, seconds, settingsOf } from "./drive.js";
import { neverMerges } from "./verdicts.js";

export const REAL_TRACES: RealTraceTest = {
  method:
    "The recordings are copies of 720 small files. The excerpts are whole systems' disks, which are compacted and " +
    "not padded, as their clusters are unknown. A lead is the rival's transmission time over cohesive's, on the fitted drive.",
  recordings: ["fat32-copy", "fat32-batch", "ntfs-copy"],
  excerpts: ["Windows PC", "Windows PC, downloading", "CloudPhysics"],
  async orderings(lab, { trace, settings }) {
    const image = bootSectorBeside(trace);
    const [layout, addresses] = image === undefined ? [{}, "compact"] : [{ image }, "exact"];
    const run = (cache: Cache, sendsNeighbours = false) =>
      lab.run({
        traces: [trace],
        settings: {
          ...settingsOf({ ...fittedDrive(lab), sendsNeighbours }, cache, layout),
          trace: { addresses },
          ...settings,
        },
      });
    const [none, lru, cohesive, sending] = await Promise.all([
      run("none"),
      run("lru"),
      run("cohesive"),
      run("cohesive", true),
    ]);
    return [
      { ordering: "Faster than no cache", ratio: seconds(none) / seconds(cohesive) },
      { ordering: "Faster than LRU", ratio: seconds(lru) / seconds(cohesive) },
      { ordering: "Faster than LRU, with neighbours sent", ratio: seconds(lru) / seconds(sending) },
    ].map((one) => ({ ...one, untestable: neverMerges(none) }));
  },
};
