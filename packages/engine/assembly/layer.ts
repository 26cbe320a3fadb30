import { BlockDevice } from "./block-device";
import { Payload } from "./collections/payload";

/** A device that lies over another, and passes on whatever its subclass does not handle. */
export abstract class Layer extends BlockDevice {
  constructor(protected readonly below: BlockDevice) {
    super();
  }

  trim(sector: u64, sectors: u32): void {
    this.below.trim(sector, sectors);
  }

  writeFua(sector: u64, sectors: u32, from: Payload): void {
    this.below.writeFua(sector, sectors, from);
  }

  flush(): void {
    this.below.flush();
  }

  startMeasuring(): void {
    this.below.startMeasuring();
  }

  heldBytes(): f64 {
    return this.below.heldBytes();
  }

  idle(forNs: f64): f64 {
    return this.below.idle(forNs);
  }

  finish(): void {
    this.below.finish();
  }
}
