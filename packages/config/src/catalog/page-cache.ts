import { computed, counted, type Member, quotient } from "../member.js";
import { policy } from "../policy.js";
import { flag } from "../setting.js";
import { ratio } from "../units.js";
import { evictionSettings, optimalForesight } from "./eviction.js";
import { bufferSize, hitResults } from "./write-buffer.js";

function hitRatioOf(kind: "read" | "write"): Member {
  return computed("none", `${kind}Hits / the page ${kind}s that reached the cache.`, (run) => {
    const hits = run.count(`buffer.${kind}Hits`);
    return ratio(hits, hits + run.count(`buffer.${kind}Misses`));
  });
}

export const pageCache = policy({
  name: "cache",
  summary: "A write-back cache of single pages, for reads and writes, with any eviction policy.",
  yieldsName: true,
  evicts: true,
  settings: {
    size: bufferSize,
    ...evictionSettings("lru"),
    cacheReads: flag("Reads bring pages in. Otherwise they can still hit, but change nothing in the cache.", {
      default: true,
    }),
  },
  results: {
    ...hitResults,
    readHitRatio: hitRatioOf("read"),
    writeHitRatio: hitRatioOf("write"),
    evictions: counted("accesses", "Pages that left the cache to make room."),
    dirtyEvictions: counted("writes", "Those of them that had to be written to the FTL."),
    dirtyEvictionRatio: quotient("dirtyEvictions / evictions.", "buffer.dirtyEvictions", "buffer.evictions"),
    flushedPages: counted(
      "writes",
      "Pages written to the FTL: for evictions, flush requests, forced writes and the last drain.",
    ),
  },
  foresight: (settings) =>
    optimalForesight("buffer", settings.value("buffer.replacement"), {
      takesReads: settings.value("buffer.cacheReads") === true,
      isOfBuffer: true,
    }),
});
