import { Nand } from "../nand/nand";
import { Settings } from "../runtime/settings";
import { BlockAllocator } from "./block-allocator";
import { DynamicLeveling } from "./dynamic-leveling";
import { NoLeveling } from "./no-leveling";
import { StaticLeveling } from "./static-leveling";

function createEmpty(nand: Nand, streams: u32): BlockAllocator {
  if (Settings.is("wearLeveling.type", "none")) return new NoLeveling(nand, streams);
  if (Settings.is("wearLeveling.type", "dynamic")) return new DynamicLeveling(nand, streams);
  if (Settings.is("wearLeveling.type", "static")) return new StaticLeveling(nand, streams);
  throw new Error("wearLeveling.type has no line in wear/factory.ts");
}

/** An allocator that holds every block that the fill left erased. */
export function createBlockAllocator(nand: Nand, filledBlocks: u32, streams: u32): BlockAllocator {
  const allocator = createEmpty(nand, streams);
  for (let block = filledBlocks; block < nand.geometry.physicalBlocks; block++) allocator.addErased(block);
  return allocator;
}
