import { SECTOR_BYTES } from "@nandlab/engine";
import type { Context } from "../context.js";
import { computed, counted, type Member } from "../member.js";
import { policy } from "../policy.js";
import { choice, size, text, whole } from "../setting.js";
import { GIB, ratio } from "../units.js";
import { refuseRaggedSize, USB_MAX_TRANSFER } from "./links.js";

const source = "Chang et al., 2011";

const cacheSize = size("The data that the cache holds, padding included, in whole sectors.", {
  scale: "sectors",
  default: "64KiB",
  max: 16 * GIB,
  minimum: { rule: "one sector", of: () => SECTOR_BYTES },
});

const draining = {
  flushPeriodUs: whole(
    "The time between two flushes of the whole cache, or 0 for none. The paper suggests a second.",
    { scale: "none", default: 0 },
  ),
  largeWrites: choice(
    "What becomes of a write at least as large as the cache. Algorithm 1 caches it, which pushes out all else. " +
      "The paper's Table 3 suggests that its driver let it bypass the cache.",
    ["cache", "bypass"],
    { default: "cache" },
  ),
};

const results: Record<string, Member> = {
  hitRatio: computed("whole", "(readHits + writeHits) / the trace's reads and writes.", (run) =>
    ratio(
      run.count("hostCache.readHits") + run.count("hostCache.writeHits"),
      run.count("trace.reads") + run.count("trace.writes"),
    ),
  ),
  readHits: counted("readRequests", "Reads whose every sector was cached, and which sent no command."),
  writeHits: counted("writeRequests", "Writes that replaced at least one cached sector."),
  evictions: counted("writes", "Intervals sent to the device because the cache was full."),
  bypassedWrites: counted(
    "writes",
    "Writes that went past the cache: those longer than a command, and any that largeWrites sent.",
  ),
  idleDrains: counted("none", "Times that a second without a request emptied the cache."),
  periodicDrains: counted("none", "Times that the end of a flush period emptied the cache."),
};

function parameters(context: Context): Record<string, number> {
  const commandBytes = Number(context.value("link.maxTransfer") ?? USB_MAX_TRANSFER);
  return { "hostCache.commandSectors": commandBytes / SECTOR_BYTES };
}

function ofFirstArea(definition: string, name: string): Member {
  return computed("none", definition, (run) =>
    run.count("hostCache.clusterAreas") > 0 ? run.count(name) : null,
  );
}

function refuseLayout(context: Context): string | undefined {
  const has = (name: string): boolean => context.value(`hostCache.${name}`) !== undefined;
  if (has("image") && (has("clusterSize") || has("clusterStart"))) {
    return "hostCache.image gives the cluster size and start. Leave out either it, or clusterSize and clusterStart.";
  }
  if (has("clusterStart") && !has("clusterSize")) {
    return "hostCache.clusterStart needs hostCache.clusterSize. Set that too, such as to 4KiB.";
  }
  return refuseRaggedSize(context, "hostCache.clusterSize", "hostCache.clusterStart");
}

export const hostCaches = [
  policy({ name: "none", summary: "Requests go straight to the device.", settings: {} }),
  policy({
    name: "lru",
    summary: "Absorbs rewrites, and never joins two writes.",
    source,
    settings: { size: cacheSize, ...draining },
    results,
    parameters,
  }),
  policy({
    name: "cohesive",
    summary: "Joins overlapping and neighbouring writes into few commands, padding the tails of clusters.",
    source,
    settings: {
      size: cacheSize,
      ...draining,
      clusterSize: size("The file system's cluster. Without it or an image, nothing is padded.", {
        scale: "none",
        min: SECTOR_BYTES,
        max: GIB,
      }),
      clusterStart: size("The offset of the first cluster, if not 0. Clusters run from there to the end.", {
        scale: "none",
      }),
      image: text("A disk image, or its start, from which to read the cluster area of each file system."),
      padding: choice(
        "Which cluster tails may be filled with zeros: those that hold nothing that the run wrote, all " +
          "(as the paper has it, which can destroy data), or none.",
        ["unwritten", "always", "none"],
        { default: "unwritten" },
      ),
      unmergedNeighbours: choice(
        "What becomes of a cached neighbour that only the size of a command keeps from joining a write. " +
          "Algorithm 1 keeps it. Sending it goes beyond the paper, and leaves its room to sectors that are rewritten.",
        ["keep", "send"],
        { default: "keep" },
      ),
    },
    results: {
      merges: counted("writes", "Times that two intervals became one."),
      paddedSectors: counted("writes", "Sectors of zeros added to join intervals."),
      destroyedSectors: counted(
        "writes",
        "Padded sectors that held data of the run's. Only padding = always makes any.",
      ),
      ...results,
      clusterAreas: counted(
        "none",
        "Cluster areas known: one for each file system of the image, or the one given by hand.",
      ),
      clusterSize: ofFirstArea("The bytes in a cluster of the first area.", "hostCache.clusterSize"),
      clusterStart: ofFirstArea("The offset of the first area, in bytes.", "hostCache.clusterStart"),
    },
    parameters,
    refuse: refuseLayout,
  }),
] as const;
