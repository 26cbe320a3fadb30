// What the paper leaves open: the other set-ups.
import type { Alternative } from "@nandlab/report";
import type { Lab } from "../lab.js";
import { alternative, type Finding, gather } from "../paper.js";
import { ablation } from "./ablation.js";
import { cacheSizes } from "./cache-sizes.js";
import { comparison } from "./comparison.js";
import { type Choices, standIn, standIns } from "./set-up.js";

export const OTHER_CHOICES = {
  cold: { start: "cold" },
  aged: { start: "aged" },
  swapped: { swapsLocality: true },
  aligned: { isAligned: true },
  unbuffered: { sftl: { dirtyBufferShare: 0 } },
} satisfies Record<string, Choices>;
type Other = keyof typeof OTHER_CHOICES;

const WORDS: Record<Other, Omit<Alternative, "claims">> = {
  cold: {
    name: "From a cold start",
    why: "Without FlashSim's warm-up, the device starts filled in order, and the cache empty.",
  },
  aged: {
    name: "With the Financial devices full",
    why:
      "The paper gives no footprint for the Financial traces, and at full length our stand-ins would touch nearly all " +
      "512 MiB. Here those devices start full and aged, for Table 2 and sections 5.2.1 to 5.2.4.",
  },
  swapped: {
    name: "With the hot pages placed the other way",
    why: "Where they lie is our assumption. Here the Financial stand-ins' hot pages lie side by side, and MSR's are scattered.",
  },
  aligned: {
    name: "With aligned requests",
    why:
      "The Financial stand-ins' requests have one size, which is no multiple of a page, so many span two pages. Here " +
      "each is one whole page.",
  },
  unbuffered: {
    name: "With no dirty buffer in S-FTL",
    why: "The paper gives neither the size of S-FTL's dirty buffer nor its rule. Ours has a tenth of the cache, and here none.",
  },
};

export function alternatives(lab: Lab): Promise<Finding> {
  const again = (other: Other): Promise<Finding> => {
    const choices = OTHER_CHOICES[other];
    return gather(
      comparison(lab, standIns(choices)),
      other === "aged" ? {} : ablation(lab, standIn("financial1", choices)),
      other === "cold" ? cacheSizes(lab, standIns(choices)) : {},
    );
  };
  return gather(...(Object.keys(WORDS) as Other[]).map((other) => alternative(WORDS[other], again(other))));
}
