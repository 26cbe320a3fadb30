import { Payload } from "./collections/payload";

export const SECTOR_BYTES: u32 = 512;
export const SECTOR_SHIFT: u32 = 9;

/**
 * What every layer is to the one above it. Addresses are in 512-byte sectors, and lie inside the
 * device; no range is empty.
 */
export abstract class BlockDevice {
  /** The period at which the top layer wants `tick` called. */
  tickPeriodNs: f64 = Infinity;

  abstract read(sector: u64, sectors: u32, into: Payload): void;

  abstract write(sector: u64, sectors: u32, from: Payload): void;

  /** A write with force unit access: it passes through every cache that a power cut would empty. */
  writeFua(sector: u64, sectors: u32, from: Payload): void {
    this.write(sector, sectors, from);
  }

  /** The range is whole pages, and they read as BLANK afterwards. */
  abstract trim(sector: u64, sectors: u32): void;

  /** Writes back all that this layer holds, then flushes the layer below. */
  abstract flush(): void;

  /** The measurement starts. A cache notes how much it holds, and tells the layer below. */
  startMeasuring(): void {}

  /**
   * The run's last flush. A cache keeps as much as it held when the measurement started: the measured requests
   * have paid for writing that much of the warm-up's data already.
   */
  finish(): void {
    this.flush();
  }

  /** The host's data that this layer and those below it hold, and have yet to write to flash. */
  heldBytes(): f64 {
    return 0;
  }

  /**
   * The host has had no request outstanding for so long. This layer and those below it each take one short step of
   * what is due by then. Returns after how long a rest they have more to do: zero for at once, or Infinity.
   */
  abstract idle(forNs: f64): f64;

  /** Comes before the first request of a period, once however many periods have ended. */
  tick(): void {}
}
