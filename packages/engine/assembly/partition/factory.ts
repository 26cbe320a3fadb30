import { BlockDevice } from "../block-device";
import { pagesWithin } from "../buffer/dram-cache";
import { createBuffer } from "../buffer/factory";
import { DemandFtl } from "../ftl/demand/demand-ftl";
import { Ftl } from "../ftl/ftl";
import { Fast } from "../ftl/hybrid/fast";
import { BitGhost } from "../ghost/bit-ghost";
import { DiscountingGhost } from "../ghost/discounting-ghost";
import { ExactGhost } from "../ghost/exact-ghost";
import { Ghost } from "../ghost/ghost";
import { Resizable } from "../resizable";
import { Settings } from "../runtime/settings";
import { DemandProfits } from "./demand-profits";
import { Dram } from "./dram";
import { FastProfits } from "./fast-profits";
import { Partition } from "./partition";
import { isAsPrinted, ProfitModel } from "./profit-model";
import { Tuner } from "./tuner";

/** No mapping space holds an entry in less. */
const LEAST_ENTRY_BYTES: f64 = 4;

function mappingSpaceOf(ftl: Ftl): Resizable {
  if (ftl instanceof DemandFtl) return (ftl as DemandFtl).cache;
  if (ftl instanceof Fast) return ftl as Fast;
  throw new Error("ftl.type has no line in partition/factory.ts");
}

function createProfitModel(ftl: Ftl): ProfitModel {
  if (ftl instanceof Fast) return new FastProfits(ftl.nand);
  return new DemandProfits(ftl.nand);
}

function createGhostMap(ftl: Ftl, dram: Dram): Ghost {
  if (Settings.is("partition.ghostMap", "bits")) {
    const arrayBytes = Settings.count("partition.ghostMapBytes");
    if (ftl instanceof Fast && !isAsPrinted()) return new DiscountingGhost("ghostMap", arrayBytes);
    return new BitGhost("ghostMap", arrayBytes);
  }
  return new ExactGhost(
    "ghostMap",
    u32(min<f64>(dram.sharedBytes / LEAST_ENTRY_BYTES, ftl.geometry.logicalPages)),
  );
}

/** Builds the write buffer and splits the DRAM, or returns null in a run without a partition. */
export function createDram(ftl: Ftl): Dram | null {
  if (Settings.is("partition.type", "none")) return null;
  // The catalog refuses a buffer that is not resizable.
  return new Dram(changetype<Resizable>(createBuffer(ftl)), mappingSpaceOf(ftl));
}

/** The write buffer, under the layer that watches the split. */
export function createPartition(ftl: Ftl, dram: Dram): BlockDevice {
  const buffer = changetype<BlockDevice>(dram.buffer);
  if (Settings.is("partition.type", "static")) return new Partition(buffer, dram, null);
  const ghostBuffer = new ExactGhost("ghostBuffer", pagesWithin(dram.sharedBytes, ftl.geometry));
  const tuner = new Tuner(dram, createProfitModel(ftl), ghostBuffer, createGhostMap(ftl, dram));
  return new Partition(buffer, dram, tuner);
}
