// The settings and results that write buffers share.

import type { Measured } from "../context.js";
import { computed, counted, type Member } from "../member.js";
import { orWords, real, type Setting, type Size, size } from "../setting.js";
import { MIB, ratio } from "../units.js";

export type Padding = number | "none" | "model";

export function paddingSetting(fallback: Padding): Setting<Padding> {
  const description =
    "Which victims are completed from flash and written as whole blocks: those that hold at least this " +
    "share of a block's pages (0 is all), or those for which the padding model expects it to cost less.";
  return orWords(real(description, { max: 1 }), ["none", "model"], fallback);
}

export const bufferSize = size(
  "The data that the buffer holds. A page takes its whole size, however little of it is written.",
  {
    scale: "sectors",
    default: {
      rule: "16 MiB, or two blocks if that is more",
      of: ({ geometry }) => Math.max(16 * MIB, 2 * geometry.superblockBytes),
    },
    minimum: { rule: "one page", of: ({ geometry }) => geometry.pageSize },
  },
);

/** The settings of a buffer over the group store, given its default padding. */
export function groupSettings(padding: Padding): { size: Setting<Size>; padding: Setting<Padding> } {
  return {
    size: bufferSize,
    padding: paddingSetting(padding),
  };
}

function total(run: Measured, ...names: string[]): number {
  return names.reduce((sum, name) => sum + run.count(`buffer.${name}`), 0);
}

export const hitResults: Record<string, Member> = {
  readHits: counted("reads", "Page reads for which the buffer held every sector asked for."),
  writeHits: counted("writes", "Page writes to a page that was in the buffer."),
  hitRatio: computed(
    "none",
    "(readHits + writeHits) / the page reads and writes that reached the buffer.",
    (run) =>
      ratio(
        total(run, "readHits", "writeHits"),
        total(run, "readHits", "writeHits", "readMisses", "writeMisses"),
      ),
  ),
};

export const bufferResults: Record<string, Member> = {
  ...hitResults,
  sectorHitRatio: computed(
    "none",
    "The share of written sectors that overwrote a sector in the buffer.",
    (run) => ratio(total(run, "sectorHits"), total(run, "sectorWrites")),
  ),
  flushedGroups: counted("writes", "Groups of pages handed to the FTL, the last drain included."),
  flushedPages: counted("writes", "Pages from the buffer in those groups."),
  meanGroupPages: computed("none", "flushedPages / flushedGroups.", (run) =>
    ratio(total(run, "flushedPages"), total(run, "flushedGroups")),
  ),
  groupsOfAnEighth: counted("writes", "Flushed groups that held at least an eighth of a block's pages."),
  groupsOfAQuarter: counted("writes", "Flushed groups that held at least a quarter of a block's pages."),
  groupsOfAHalf: counted("writes", "Flushed groups that held at least half of a block's pages."),
  groupsOfABlock: counted("writes", "Flushed groups that held every page of a block."),
  updatedGroups: counted("writes", "Flushed groups whose block had been flushed before."),
  updatedWithin200: counted(
    "writes",
    "Those of them that came within 200 flushes of their block's last: the group update interval.",
  ),
  updatedWithin2000: counted("writes", "The same within 2,000 flushes."),
  updatedWithin20000: counted("writes", "The same within 20,000 flushes."),
  paddedPages: computed("whole", "Pages rewritten unchanged to make groups into whole blocks.", (run) =>
    run.count("flash.programsByCause.padding"),
  ),
  paddingThreshold: counted(
    "none",
    "The padding threshold at the end, as a share of a block; 1 if nothing is padded.",
  ),
  meanPaddingThreshold: computed("none", "The padding threshold, as a mean over the flushed groups.", (run) =>
    ratio(
      total(run, "paddingThresholdPagesSum"),
      total(run, "flushedGroups") * run.geometry.pagesPerSuperblock,
    ),
  ),
  writeBytesPerSecond: computed(
    "none",
    "Bytes written / the time of all programs and erases, taken one after another (Su, 2009, section 5.3).",
    (run) => {
      const { pagePrograms, blockErases } = run.flash;
      const programUs = run.number("device.programUs") + run.number("device.transferUs");
      const busyUs = pagePrograms * programUs + blockErases * run.number("device.eraseUs");
      return ratio(run.count("trace.bytesWritten"), busyUs / 1e6);
    },
  ),
};

export const groupResults: Record<string, Member> = {
  ...bufferResults,
  groupHitRatio: computed(
    "none",
    "The share of writes that found their group in the buffer, counting a request once a group.",
    (run) => ratio(total(run, "groupHits"), total(run, "groupHits", "groupMisses")),
  ),
};
