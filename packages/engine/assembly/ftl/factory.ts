import { Nand } from "../nand/nand";
import { hasPlacement } from "../placement/factory";
import { Settings } from "../runtime/settings";
import { createDemandFtl } from "./demand/factory";
import { Ftl } from "./ftl";
import { createHybridFtl } from "./hybrid/factory";
import { LeaFtl } from "./learned/leaftl";
import { PageFtl } from "./page-ftl";
import { PageRuns } from "./page-runs";
import { SparseFtl } from "./sparse/sparse-ftl";

export function createFtl(nand: Nand): Ftl {
  if (Settings.flag("store.isSparse")) return new SparseFtl(nand);
  if (Settings.is("ftl.type", "page") || Settings.is("ftl.type", "dac"))
    return hasPlacement() || nand.geometry.hasSlcCache ? new PageFtl(nand) : new PageRuns(nand);
  if (Settings.is("ftl.type", "leaftl")) return new LeaFtl(nand);
  let ftl = createDemandFtl(nand);
  if (ftl === null) ftl = createHybridFtl(nand);
  if (ftl === null) throw new Error("ftl.type has no line in a factory under ftl/");
  return ftl;
}
