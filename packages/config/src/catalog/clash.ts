import type { Context } from "../context.js";
import { counted } from "../member.js";
import { policy } from "../policy.js";
import { choice, size, whole } from "../setting.js";
import { bufferResults, paddingSetting } from "./write-buffer.js";

function bSpaceBytes(context: Context): number {
  return context.number("buffer.bSpaceBlocks") * context.geometry.superblockBytes;
}

export const clashBuffers = [
  policy({
    name: "clash",
    summary: "A space of pages that feeds a space of blocks. The paper runs it over the direct FTL.",
    source: "Boukhobza et al., 2011",
    settings: {
      size: size("The data that both spaces hold. What b-space leaves of it is p-space.", {
        scale: "sectors",
        default: {
          rule: "twice b-space, which makes four blocks",
          of: (context) => 2 * bSpaceBytes(context),
        },
        minimum: {
          rule: "the buffer.bSpaceBlocks blocks of b-space, and one page of p-space",
          of: (context) => bSpaceBytes(context) + context.geometry.pageSize,
        },
      }),
      bSpaceBlocks: whole("The blocks that b-space holds.", {
        scale: "device",
        default: 2,
        min: 1,
        max: 65536,
      }),
      replacement: choice(
        "Which block b-space flushes: the least recently written, the first in, or the least often written.",
        ["lru", "fifo", "lfu"],
        { default: "lru" },
      ),
      merge: choice(
        "When a block's other pages are read from flash: as it is flushed, or as it enters b-space.",
        ["late", "early"],
        { default: "late" },
      ),
      padding: paddingSetting("model"),
    },
    results: {
      ...bufferResults,
      pSpaceEvictions: counted("writes", "Sets of pages that moved from p-space to b-space."),
      switches: counted(
        "writes",
        "Those of them that changed places with an emptier block, and so caused no flush.",
      ),
    },
  }),
] as const;
