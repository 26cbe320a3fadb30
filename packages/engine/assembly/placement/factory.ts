import { createPageMap } from "../collections/prefetch";
import { Geometry } from "../nand/geometry";
import { hasPlugin } from "../runtime/plugins";
import { Settings } from "../runtime/settings";
import { Dac } from "./dac";
import { Fdp } from "./fdp";
import { Fk } from "./fk";
import { Oracle } from "./oracle";
import { Placement } from "./placement";
import { PlacementPlugin } from "./plugin";
import { SepBit } from "./sepbit";
import { SepGc } from "./sepgc";

function isType(name: string): bool {
  return Settings.is("placement.type", name);
}

export function hasPlacement(): bool {
  return Settings.is("ftl.type", "dac") || hasPlugin("placement") || !isType("none");
}

/** Null where all data shares one stream. */
export function createPlacement(geometry: Geometry): Placement | null {
  if (!hasPlacement()) return null;
  if (Settings.is("ftl.type", "dac")) return new Dac("ftl");
  if (hasPlugin("placement")) return new PlacementPlugin(geometry);
  if (isType("sepgc")) return new SepGc();
  if (isType("dac")) return new Dac("placement");
  if (isType("sepbit"))
    return new SepBit(geometry, createPageMap(geometry.logicalPages, geometry.filledPages, false));
  if (isType("fdp")) return new Fdp(geometry);
  if (isType("fk")) return new Fk(geometry);
  if (isType("oracle")) return new Oracle(geometry);
  throw new Error("placement.type has no line in placement/factory.ts");
}
