import { BlockDevice } from "../block-device";
import { BLANK, Payload } from "../collections/payload";
import { SPARSE_CHUNK } from "../collections/sparse-array";
import { Layer } from "../layer";
import { Geometry } from "../nand/geometry";
import { failVerification } from "../runtime/loader";
import { TokenPages } from "./token-pages";
import { describeToken, ERASED, FILLER, LAST_VERSION, stepOf, tokenOf, versionOf } from "./tokens";

/** The audit reads this many sectors around those that were written, for the neighbours that a merge or GC moved. */
const NEIGHBOURS_AUDITED: u64 = 1 << 23;

/** The checked build's top layer: gives each written sector a new token, and holds every read to the newest. */
@final
export class Checker extends Layer {
  private readonly newest: TokenPages;
  private readonly page: Payload;
  private version: u64 = 0;

  constructor(
    private readonly geometry: Geometry,
    below: BlockDevice,
  ) {
    super(below);
    this.newest = new TokenPages(geometry, geometry.logicalPages);
    this.page = Payload.create(geometry.sectorsPerPage);
  }

  read(sector: u64, sectors: u32, into: Payload): void {
    this.readFrom(this.below, sector, sectors, into);
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    this.stamp(sector, sectors, from);
    this.below.write(sector, sectors, from);
  }

  writeFua(sector: u64, sectors: u32, from: Payload): void {
    this.stamp(sector, sectors, from);
    this.below.writeFua(sector, sectors, from);
  }

  trim(sector: u64, sectors: u32): void {
    this.expect(sector, sectors, BLANK);
    this.below.trim(sector, sectors);
  }

  /** Reads every written or trimmed page, and those around it, from the FTL: a drained cache has no say. */
  audit(ftl: BlockDevice, into: Payload): void {
    const geometry = this.geometry;
    const changes = this.newest.heads;
    this.below.flush();
    let neighbours: u64 = 0;
    for (let first: u32 = 0; first < geometry.logicalPages; first += SPARSE_CHUNK) {
      if (!changes.isChunkTouched(first)) continue;
      for (let page = first; page < min(first + SPARSE_CHUNK, geometry.logicalPages); page++) {
        const isNeighbour = changes.get(page) === 0;
        if (isNeighbour && neighbours >= NEIGHBOURS_AUDITED) continue;
        if (isNeighbour) neighbours += geometry.sectorsPerPage;
        this.readFrom(ftl, geometry.firstSectorOf(page), geometry.sectorsPerPage, into);
      }
    }
  }

  @inline private readFrom(device: BlockDevice, sector: u64, sectors: u32, into: Payload): void {
    // A layer that leaves a sector out must not pass on what an earlier request left in the buffer.
    into.fill(ERASED, sectors);
    device.read(sector, sectors, into);
    for (let done: u32 = 0; done < sectors; ) {
      const place = this.geometry.sectorInPage(sector + done);
      const count = min(sectors - done, this.geometry.sectorsPerPage - place);
      this.newest.load(this.geometry.pageOf(sector + done), this.page);
      for (let index: u32 = 0; index < count; index++, done++) {
        const expected = this.page.token(place + index);
        if (into.token(done) !== expected) this.checkMismatch(sector + done, into.token(done), expected);
      }
    }
  }

  private stamp(sector: u64, sectors: u32, from: Payload): void {
    this.version = (this.version % LAST_VERSION) + 1;
    from.fillRun(tokenOf(sector, this.version), 1, sectors);
    this.expect(sector, sectors, from.token(0));
  }

  /** The sectors now hold the run of tokens that starts with this one. */
  private expect(sector: u64, sectors: u32, first: u64): void {
    const geometry = this.geometry;
    const step = stepOf(first);
    for (let done: u32 = 0; done < sectors; ) {
      const page = geometry.pageOf(sector + done);
      const place = geometry.sectorInPage(sector + done);
      const count = min(sectors - done, geometry.sectorsPerPage - place);
      if (count === geometry.sectorsPerPage) {
        this.newest.setHead(page, first + step * done);
      } else {
        this.newest.load(page, this.page);
        this.page.skip(place).fillRun(first + step * done, step, count);
        this.newest.store(page, this.page);
      }
      done += count;
    }
  }

  private checkMismatch(sector: u64, found: u64, expected: u64): void {
    if (found === FILLER && versionOf(expected) === 0) return;
    const answer = found === ERASED ? "was not read at all" : `returned ${describeToken(found)}`;
    failVerification(`sector ${sector} ${answer}, and should hold ${describeToken(expected)}`);
  }
}
