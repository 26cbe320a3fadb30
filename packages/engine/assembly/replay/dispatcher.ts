import { BlockDevice, SECTOR_BYTES, SECTOR_SHIFT } from "../block-device";
import { Payload } from "../collections/payload";
import { Ftl } from "../ftl/ftl";
import { LogFtl } from "../ftl/log/log-ftl";
import { Geometry } from "../nand/geometry";
import { Op } from "../op";
import { Placement } from "../placement/placement";
import { Settings } from "../runtime/settings";
import { Request } from "./request";

/** A request is under 4 GiB, and may start inside a sector. */
const MAX_REQUEST_SECTORS: u64 = (1 << 23) + 1;
/** A longer trim is split at multiples of this, so that no page is split. */
const TRIM_PART_BYTES: u64 = 1 << 30;

/** Turns a request, in bytes, into calls of the top layer, in sectors. */
@final
export class Dispatcher {
  readonly data: Payload = Payload.create(MAX_REQUEST_SECTORS);
  private readonly geometry: Geometry;
  private readonly capacityBytes: u64 = u64(Settings.number("device.capacity"));
  readonly wraps: bool = Settings.is("trace.addresses", "wrap");
  private handleTaker: Placement | null = null;

  constructor(
    private readonly top: BlockDevice,
    ftl: Ftl,
  ) {
    const placement = ftl instanceof LogFtl ? (ftl as LogFtl).store.streams.placement : null;
    this.geometry = ftl.geometry;
    if (placement !== null) this.handleTaker = placement.takesHandles ? placement : null;
  }

  @inline dispatch(request: Request, fits: bool): void {
    if (fits && request.lengthHigh === 0) this.issue(request, request.offset, request.lengthBytes);
    else this.issueInParts(request);
  }

  @inline fits(request: Request): bool {
    return request.offset + request.length <= this.capacityBytes || request.length === 0;
  }

  @inline private issue(request: Request, offset: u64, length: u32): void {
    const op = request.op;
    const sector = offset >> SECTOR_SHIFT;
    const sectors = u32(((offset + length + SECTOR_BYTES - 1) >> SECTOR_SHIFT) - sector);
    if (op === Op.Write && length > 0) {
      if (this.handleTaker !== null) this.passHandle(sector, sectors, request);
      if (request.isForced) this.top.writeFua(sector, sectors, this.data);
      else this.top.write(sector, sectors, this.data);
    } else if (op === Op.Read && length > 0) {
      this.top.read(sector, sectors, this.data);
    } else if (op === Op.Trim) {
      this.trimWholePages(offset, length);
    } else if (op === Op.Flush) {
      this.top.flush();
    }
  }

  /** For a request that wraps around the capacity, or a trim of 4 GiB or more. */
  private issueInParts(request: Request): void {
    const capacity = this.capacityBytes;
    const isLong = request.lengthHigh > 0;
    let start = u64(request.offsetBytes) % capacity;
    // A third time round would trim nothing more.
    for (let rest = isLong ? min(request.length, 2 * capacity) : request.length; rest > 0; ) {
      const room = isLong
        ? min(capacity - start, TRIM_PART_BYTES - (start % TRIM_PART_BYTES))
        : capacity - start;
      const part = min(rest, room);
      this.issue(request, start, u32(part));
      rest -= part;
      start = (start + part) % capacity;
    }
  }

  private passHandle(sector: u64, sectors: u32, request: Request): void {
    const taker = this.handleTaker as Placement;
    const first = this.geometry.pageOf(sector);
    taker.onRequest(
      first,
      this.geometry.pageOf(sector + sectors - 1) + 1 - first,
      taker.takesVolumes ? request.volume : request.handle,
    );
  }

  /** A page is the least that flash can forget, so a trim leaves the pages at its ragged ends as they are. */
  private trimWholePages(offset: u64, length: u32): void {
    const geometry = this.geometry;
    const first = geometry.firstSectorOf(geometry.pageOf((offset + geometry.pageBytes - 1) >> SECTOR_SHIFT));
    const end = geometry.firstSectorOf(geometry.pageOf((offset + length) >> SECTOR_SHIFT));
    if (end > first) this.top.trim(first, u32(end - first));
  }
}
