import type { Context } from "../context.js";
import { computed, counted, type Member } from "../member.js";
import { type Policy, policy } from "../policy.js";
import { choice, type Derived, flag, real, type Setting, type Size, size, whole } from "../setting.js";
import { KIB, MIB, ratio } from "../units.js";
import { demandFtls } from "./demand-ftls.js";
import { groupBuffers } from "./group-buffers.js";
import { hybridFtls } from "./hybrid-ftls.js";
import { pageCache } from "./page-cache.js";

const SOURCE = "Shim et al., 2010";
/** A page number, and a link to the next oldest. */
const GHOST_PAGE_BYTES = 8;

const sharingFtls = (): Policy[] =>
  [...demandFtls, ...hybridFtls].filter((ftl) => ftl.leastMappingBytes !== undefined);
const SHARING_BUFFERS = [...groupBuffers, pageCache];
const namesOf = (policies: readonly Policy[]): string => policies.map(({ name }) => name).join(", ");

function ftlOf(context: Context): Policy | undefined {
  return sharingFtls().find(({ name }) => name === context.value("ftl.type"));
}

function refuse(context: Context): string | undefined {
  const [ftl, buffer] = [context.value("ftl.type"), context.value("buffer.type")];
  const start = `partition.type = ${context.value("partition.type")} shares DRAM between a write buffer and the map`;
  if (ftlOf(context) === undefined) {
    return `${start}, and the ${ftl} FTL has no mapping space that can grow and shrink. Set ftl.type to one of ${namesOf(sharingFtls())}.`;
  }
  if (SHARING_BUFFERS.some(({ name }) => name === buffer)) return undefined;
  const reason = buffer === "none" ? "buffer.type is none" : `the ${buffer} buffer cannot grow and shrink`;
  return `${start}, and ${reason}. Set buffer.type to one of ${namesOf(SHARING_BUFFERS)}.`;
}

function leastCacheBytes(context: Context): number {
  return context.geometry.pageSize + (ftlOf(context)?.leastMappingBytes?.of(context) ?? 0);
}

/** The paper's 128 KiB, which is 1/64 of its smaller DRAM. A DRAM below that keeps the proportion. */
function ghostMapBytes(context: Context): number {
  return Math.min(128 * KIB, 8 * Math.ceil(context.number("partition.dram") / 64 / 8));
}

function ghostBytes(context: Context): number {
  if (context.value("partition.type") !== "adaptive") return 0;
  const pages = Math.floor(context.number("partition.dram") / context.geometry.pageSize);
  return ghostMapBytes(context) + GHOST_PAGE_BYTES * pages;
}

function dram(minimum: Derived<number>): Setting<Size> {
  return size("The DRAM that the write buffer, the mapping space and any ghosts share.", {
    scale: "device",
    default: {
      rule: "8 MiB, doubled until it is twice what a page of buffer and the FTL's least map take",
      of: (context) => 2 ** Math.ceil(Math.log2(Math.max(8 * MIB, 2 * leastCacheBytes(context)))),
    },
    minimum,
  });
}

function partOfDram(divisor: number): Derived<number> {
  return {
    rule: divisor === 1 ? "all of dram" : `1/${divisor} of dram`,
    of: (context) => Math.ceil(context.number("partition.dram") / divisor),
  };
}

/** Table IV's S_tune_unit. */
const tuningUnit: Derived<number> = {
  rule: "one entry (8), or one log's page map",
  of: (context) => (context.value("ftl.type") === "fast" ? 4 * context.geometry.pagesPerSuperblock : 8),
};

const fixed = <Value>(value: Value): Derived<Value> => ({ rule: String(value), of: () => value });

function byRules<Value>(tuned: Derived<Value>, paper: Derived<Value>): Derived<Value> {
  return {
    rule: `${tuned.rule}; with the paper's rules, ${paper.rule}`,
    of: (context) => (context.value("partition.rules") === "paper" ? paper : tuned).of(context),
  };
}

const results: Record<string, Member> = {
  mappingShare: computed(
    "none",
    "The map's share of the DRAM that the ghosts leave, from 0 to 1, as a mean over the requests.",
    (run) => {
      const meanBytes = ratio(run.count("partition.mappingBytesSum"), run.count("partition.requests"));
      return (
        (meanBytes ?? run.count("partition.mappingBytes")) / (run.number("partition.dram") - ghostBytes(run))
      );
    },
  ),
  mappingBytes: counted("device", "The map's budget at the end, in bytes."),
  peakBytes: counted(
    "device",
    "The most bytes that buffer, map and ghosts held together after any request, warm-up included.",
  ),
};

const shared = {
  source: SOURCE,
  // The paper's buffer, and its DFTL (section II-C).
  defaults: {
    "buffer.type": "lru",
    "ftl.replacement": "lru",
    "ftl.batchUpdate": true,
    "ftl.readOnWriteMiss": false,
  },
  excludes: {
    "buffer.size": "the buffer gets its share of partition.dram",
    "ftl.mappingCache": "the map gets its share of partition.dram",
  },
  // Each cache is built for all of the DRAM, and then told its share.
  parameters: (context: Context) => ({
    "buffer.size": context.number("partition.dram"),
    "ftl.mappingCache": context.number("partition.dram"),
    "partition.ghostBytes": ghostBytes(context),
    "partition.ghostMapBytes": ghostMapBytes(context),
  }),
  refuse,
};

const staticPartition = policy({
  name: "static",
  summary: "One DRAM, split between the buffer and the map at a fixed share.",
  ...shared,
  settings: {
    dram: dram({ rule: "a page of buffer, and the FTL's least map", of: leastCacheBytes }),
    mappingShare: real(
      "The map's share of the DRAM. At 0 and 1, each side keeps the least that it works with.",
      {
        default: 0.5,
        max: 1,
      },
    ),
  },
  results,
});

const adaptivePartition = policy({
  name: "adaptive",
  summary: "Moves DRAM to the buffer or the map, whichever would have saved more flash time with it.",
  ...shared,
  settings: {
    dram: dram({
      rule: "a page of buffer, the FTL's least map, and up to 1/32 for the ghosts",
      of: (context) => Math.ceil(((leastCacheBytes(context) + 8) * 32) / 31),
    }),
    mappingShare: real("The map's share at the start.", { default: 0.5, max: 1 }),
    interval: whole("The requests between two moves of the split.", {
      scale: "device",
      default: {
        rule: "1,000, or 10,000 with fast",
        of: (context) => (context.value("ftl.type") === "fast" ? 10_000 : 1000),
      },
      min: 1,
    }),
    rules: choice(
      "With paper, Algorithm 1 runs as printed: nandlab's own rules are off, and the next five settings default to the paper's.",
      ["tuned", "paper"],
      { default: "tuned" },
    ),
    step: size("A move is this times the ratio of the two benefits.", {
      scale: "whenGiven",
      default: byRules(partOfDram(256), tuningUnit),
      min: 1,
    }),
    maxStep: size(
      "The largest move. When only one side has any benefit, the tuned rules move this much, and the paper's one step.",
      { scale: "whenGiven", default: byRules(partOfDram(32), partOfDram(1)), min: 1 },
    ),
    smoothing: real("The weight of an interval's profits beside those of the next.", {
      default: byRules(fixed(0.8), fixed(0)),
      max: 0.999,
    }),
    ghostReach: real("The most that a ghost stands for, as a share of the DRAM.", {
      default: byRules(fixed(0.25), fixed(1)),
      min: 0.0625,
      max: 1,
    }),
    gcProfit: flag("A demand-paged map also earns the translation updates that it would have saved GC.", {
      default: byRules(fixed(true), fixed(false)),
    }),
    ghostMap: choice(
      "How the map's victims are remembered: in the paper's hashed bit array, or exactly, at the same charge.",
      ["bits", "exact"],
      { default: "bits" },
    ),
  },
  results: {
    ...results,
    ghostBytes: computed("whole", "The bytes of DRAM that the two ghosts are charged.", ghostBytes),
    movesToMap: counted("none", "Intervals that ended with more DRAM for the map."),
    movesToBuffer: counted("none", "Intervals that ended with more DRAM for the buffer."),
    ghostBufferReadHits: counted(
      "reads",
      "Page reads that missed the buffer, and would have hit a larger one.",
    ),
    ghostBufferWriteHits: counted("writes", "Page writes of which the same is true."),
    ghostMapReadHits: counted(
      "writes",
      "Translation-page reads that a larger map would have saved. Always 0 with fast.",
    ),
    ghostMapWriteHits: counted(
      "writes",
      "Page writes whose entry, or older copy in a log, a larger map would still have held.",
    ),
    ghostMapGcHits: counted(
      "writes",
      "Pages moved by GC whose entry a larger map would have held. Always 0 with fast.",
    ),
    bufferReadProfitUs: counted(
      "none",
      "The flash time that a read hit in the ghost buffer was worth at the last interval: PF_r_GB.",
    ),
    bufferWriteProfitUs: counted("none", "The same for a write hit: PF_w_GB."),
    mapReadProfitUs: counted("none", "The same for a read hit in the ghost map: PF_r_GM."),
    mapWriteProfitUs: counted("none", "The same for a write hit: PF_w_GM."),
  },
});

export const partitionPolicies = [
  policy({ name: "none", summary: "The buffer and the FTL each have a budget of their own.", settings: {} }),
  staticPartition,
  adaptivePartition,
] as const;
