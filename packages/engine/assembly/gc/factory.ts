import { createSortedBlocks } from "../collections/prefetch";
import { Geometry } from "../nand/geometry";
import { hasPlugin } from "../runtime/plugins";
import { Settings } from "../runtime/settings";
import { CostBenefit } from "./cost-benefit";
import { CostBenefitSqrt } from "./cost-benefit-sqrt";
import { DChoices } from "./d-choices";
import { Fifo } from "./fifo";
import { Greedy } from "./greedy";
import { GcPlugin } from "./plugin";
import { TwoRegions } from "./two-regions";
import { VictimPolicy } from "./victim-policy";

export function createVictimPolicy(geometry: Geometry): VictimPolicy {
  if (hasPlugin("gc")) return new GcPlugin(geometry);
  if (Settings.is("gc.type", "greedy"))
    return new Greedy(createSortedBlocks(geometry.physicalBlocks, geometry.pagesPerBlock));
  if (Settings.is("gc.type", "fifo")) return new Fifo(geometry);
  if (Settings.is("gc.type", "cost-benefit")) return new CostBenefit(geometry);
  if (Settings.is("gc.type", "d-choices")) return new DChoices(geometry);
  if (Settings.is("gc.type", "cost-benefit-sqrt")) return new CostBenefitSqrt(geometry);
  if (Settings.is("gc.type", "2r")) return new TwoRegions(geometry);
  throw new Error("gc.type has no line in gc/factory.ts");
}
