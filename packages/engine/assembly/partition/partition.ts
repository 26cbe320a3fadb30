import { BlockDevice } from "../block-device";
import { Payload } from "../collections/payload";
import { Layer } from "../layer";
import { Dram } from "./dram";
import { Tuner } from "./tuner";

/** Lies over the write buffer, and looks at the DRAM after each request. Without a tuner, the split is static. */
@final
export class Partition extends Layer {
  constructor(
    below: BlockDevice,
    private readonly dram: Dram,
    private readonly tuner: Tuner | null,
  ) {
    super(below);
  }

  read(sector: u64, sectors: u32, into: Payload): void {
    this.below.read(sector, sectors, into);
    this.afterRequest();
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    this.below.write(sector, sectors, from);
    this.afterRequest();
  }

  writeFua(sector: u64, sectors: u32, from: Payload): void {
    this.below.writeFua(sector, sectors, from);
    this.afterRequest();
  }

  trim(sector: u64, sectors: u32): void {
    this.below.trim(sector, sectors);
    this.afterRequest();
  }

  flush(): void {
    this.below.flush();
    this.dram.measureUse();
  }

  finish(): void {
    this.below.finish();
    this.dram.measureUse();
  }

  @inline private afterRequest(): void {
    this.dram.countRequest();
    const tuner = this.tuner;
    if (tuner !== null) tuner.countRequest();
  }
}
