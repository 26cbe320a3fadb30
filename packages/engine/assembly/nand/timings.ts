import { BitSet } from "../collections/bit-set";
import { scramble } from "../collections/random";
import { Settings } from "../runtime/settings";
import { Geometry } from "./geometry";

/** What the flash's operations take when nothing has to wait, in whole nanoseconds. Nothing else knows that. */
@final
export class Timings {
  /** Whether an operation takes as long on one page as on any other. The shortcuts that skip the pages need that. */
  readonly areAlike: bool;
  readonly eraseNs: f64 = Settings.nanoseconds("device.eraseUs");
  /** Moving all of a program's data over its channel. */
  readonly programTransferNs: f64;
  /** A mean read of one of the FTL's pages, and that page's share of a mean program, each with its transfer. */
  readonly pageReadNs: f64;
  readonly pageProgramNs: f64;
  readonly sectorTransferNs: f64;
  private readonly readNs: f64 = Settings.nanoseconds("device.readUs");
  /** A row is slow if its hash is below this, and then takes so much longer. */
  private readonly slowBelow: u64 = u64(Settings.number("device.slowReadShare") * 4294967296.0);
  private readonly slowNs: f64 = Settings.nanoseconds("device.slowReadUs");
  private readonly salt: u32 = u32(scramble(Settings.count("seed")));
  private readonly programNs: f64 = Settings.nanoseconds("device.programUs");
  /** The blocks that hold one bit a cell just now, if the device has such a cache; and their times. */
  private readonly slcBlocks: BitSet | null;
  private readonly slcReadNs: f64;
  private readonly slcProgramNs: f64;

  constructor(private readonly geometry: Geometry) {
    const flashPageSectors = geometry.sectorsPerPage * geometry.unitsPerFlashPage;
    const sectorNs = Settings.nanoseconds("device.transferUs") / flashPageSectors;
    this.sectorTransferNs = sectorNs;
    this.programTransferNs = sectorNs * geometry.sectorsPerPage * geometry.unitsPerProgram;
    const hasSlc = geometry.hasSlcCache;
    this.slcBlocks = hasSlc ? BitSet.create(geometry.physicalBlocks) : null;
    this.slcReadNs = hasSlc ? Settings.nanoseconds("slcCache.readUs") : 0;
    this.slcProgramNs = hasSlc ? Settings.nanoseconds("slcCache.programUs") : 0;
    this.areAlike = (this.slowBelow === 0 || this.slowNs === 0) && !hasSlc;
    this.pageReadNs =
      this.readNs +
      this.slowNs * Settings.number("device.slowReadShare") +
      nearest<f64>(sectorNs * geometry.sectorsPerPage);
    this.pageProgramNs = (this.programNs + this.programTransferNs) / geometry.unitsPerProgram;
  }

  /** Reading this page's row into its die's registers. */
  @inline senseNs(page: u32): f64 {
    if (this.areAlike) return this.readNs;
    if (this.isSlc(page)) return this.slcReadNs;
    const hash = this.geometry.rowOf(this.geometry.flashPageOf(page)) * 0x9e3779b1 + this.salt;
    return this.readNs + this.slowNs * u32(u64(hash) < this.slowBelow);
  }

  /** Changing the cells of the program that this page is in. */
  @inline cellProgramNs(page: u32): f64 {
    return this.isSlc(page) ? this.slcProgramNs : this.programNs;
  }

  @inline transferNs(sectors: u32): f64 {
    return nearest<f64>(this.sectorTransferNs * sectors);
  }

  setSlc(block: u32, isSlc: bool): void {
    (this.slcBlocks as BitSet).setRange(block, 1, isSlc);
  }

  @inline private isSlc(page: u32): bool {
    const blocks = this.slcBlocks;
    return blocks !== null ? blocks.has(this.geometry.blockOf(page)) : false;
  }
}

/** The later of two times. Wasm's own `max` is slower, for the sake of NaN. */
export function later(oneNs: f64, otherNs: f64): f64 {
  return oneNs > otherNs ? oneNs : otherNs;
}
