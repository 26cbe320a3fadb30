import { Watch } from "../watch/watch";
import { Geometry } from "./geometry";
import { Timings } from "./timings";
import { Wear } from "./wear";

/** What a controller knows of the flash. */
export class FlashArray {
  readonly wear: Wear;
  /** Null unless the run is explained or drawn. */
  watch: Watch | null = null;

  constructor(
    readonly geometry: Geometry,
    readonly timings: Timings,
  ) {
    this.wear = new Wear(geometry.physicalBlocks);
  }
}
