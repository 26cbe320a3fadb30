import type { Sections } from "./sections-type.js";
import { KIB, MIB } from "./units.js";

/** A stick of about 2011. Surveys give its pages, its blocks, and how many of those it can keep open. */
function surveyedStick(pageKib: number, logBlocks = 5) {
  return {
    summary: `A USB 2.0 flash drive with ${pageKib} KiB pages, 2 MiB blocks and five log blocks`,
    source: "Linaro's Flash Card Survey; Bergmann, linux-kernel, 21 September 2011; times as usb-stick",
    settings: {
      device: {
        pageSize: pageKib * KIB,
        pagesPerBlock: (2 * MIB) / (pageKib * KIB),
        readUs: 60,
        programUs: 800,
        eraseUs: 1500,
        endurance: 10_000,
      },
      ftl: { type: "bast", logBlocks },
      link: { type: "usb" },
    } satisfies Sections,
  };
}

/** Devices that stand in for one that a paper used and did not describe. */
export const PAPER_PRESETS = {
  "usb-stick-8k": surveyedStick(8),
  "usb-stick-16k": surveyedStick(16),
  "usb-stick-fitted": {
    summary: "usb-stick-8k with three log blocks, which makes small writes to FAT slow",
    source:
      "fitted to the times with no cache of a 2 GB SanDisk Cruzer in Chang et al., 2011, sections 5.2.2 and 5.3",
    settings: surveyedStick(8, 3).settings,
  },
};
