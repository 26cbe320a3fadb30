// `struct blk_io_trace` and `struct blk_io_trace2` of Linux's blktrace_api.h.
import { Op, type RequestBatch, SECTOR_BYTES } from "@nandlab/engine";
import type { Chunks } from "../../input/chunks.js";
import { MAX_OFFSET, wholeTime, withinLimits } from "../../request.js";
import { type Framing, type RecordTaker, readRecords } from "../binary/record-format.js";
import { type BlockEvent, type EventBatcher, FLUSH, lost, passThrough } from "./event.js";
import { FLUSHES_FIRST, KIND_SHIFT, Kind } from "./event-kinds.js";
import { ZONE_OPERATION } from "./rwbs.js";

const MAGIC = 0x65617400;
const Field = { sequence: 4, time: 8, sector: 16, bytes: 24 };
/** Version 8 has an action of 64 bits. */
const VERSIONS = {
  7: { headerBytes: 48, action: 28, device: 36, cpu: 40, payloadBytes: 46 },
  8: { headerBytes: 64, action: 32, device: 40, cpu: 44, payloadBytes: 50 },
};
const CODES: Partial<Record<number, Kind>> = {
  1: Kind.queue,
  6: Kind.requeue,
  7: Kind.issue,
  8: Kind.complete,
  12: Kind.insert,
  15: Kind.remap,
};
const KINDS = Uint8Array.from({ length: 256 }, (_, code) => CODES[code] ?? Kind.ignored);
const Flag = { write: 0x2, flush: 0x4, passThrough: 0x200, notify: 0x400, discard: 0x2000, forced: 0x8000 };
/** In the upper half of version 8's action. */
const ZONE_FLAGS = 0x3f;
/** With this in the action, the payload starts with eight bytes of a cgroup. */
const HAS_CGROUP = 0x100;
const MINOR_BITS = 20;
const MAX_CPUS = 8192;
/** CPUs that log at the same moment may differ by less than this. */
const USUAL_SKEW_NS = 10_000;

export function deviceName(device: number): string {
  return `${device >>> MINOR_BITS},${device & (2 ** MINOR_BITS - 1)}`;
}

/** One version of the format. A capture has the byte order of the machine that made it. */
export class Blktrace implements Framing {
  readonly name = "blktrace" as const;
  readonly headerBytes: number;
  readonly fields: (typeof VERSIONS)[7];

  constructor(
    readonly version: 7 | 8,
    readonly isLittleEndian: boolean,
  ) {
    this.fields = VERSIONS[version];
    this.headerBytes = this.fields.headerBytes;
  }

  sizeAt(view: DataView, at: number): number {
    if (view.getUint32(at, this.isLittleEndian) !== MAGIC + this.version) return 0;
    return this.headerBytes + view.getUint16(at + this.fields.payloadBytes, this.isLittleEndian);
  }

  deviceAt(view: DataView, at: number): number {
    return view.getUint32(at + this.fields.device, this.isLittleEndian);
  }

  readEvents(chunks: Chunks, batcher: EventBatcher): AsyncIterable<RequestBatch> {
    return readRecords(chunks, batcher, this, new EventTaker(this, batcher));
  }
}

export const BLKTRACE_VARIANTS: readonly Blktrace[] = ([7, 8] as const).flatMap((version) => [
  new Blktrace(version, true),
  new Blktrace(version, false),
]);

/** The events of one device on one CPU. The kernel numbers them, so a gap shows a loss. */
interface Stream {
  device: number;
  cpu: number;
  id: number;
  sequence: number;
}

/** Turns one file's records into events. It makes no object for a usual record. */
class EventTaker implements RecordTaker {
  private readonly fields: Blktrace["fields"];
  private readonly isLittleEndian: boolean;
  /** Where the halves of a 64-bit field are. */
  private readonly low: number;
  private readonly high: number;
  private readonly actionAt: number;
  private readonly ids = new Map<number, number>();
  private readonly streams = new Map<number, Stream>();
  private stream: Stream = { device: -1, cpu: -1, id: 0, sequence: 0 };
  private originHigh = 0;
  private originLow = 0;
  private isInOrder = true;
  private readonly latest = { timeNs: Number.NEGATIVE_INFINITY, stream: this.stream };

  constructor(
    private readonly format: Blktrace,
    private readonly batcher: EventBatcher,
  ) {
    this.fields = format.fields;
    this.isLittleEndian = format.isLittleEndian;
    this.low = format.isLittleEndian ? 0 : 4;
    this.high = 4 - this.low;
    this.actionAt = format.fields.action + (format.version === 8 ? this.low : 0);
  }

  take(view: DataView, at: number, batch: RequestBatch, record: number): void {
    const { fields, isLittleEndian } = this;
    const action = view.getInt32(at + this.actionAt, isLittleEndian);
    if ((action >>> 16) & Flag.notify) return;
    const device = view.getInt32(at + fields.device, isLittleEndian);
    const cpu = view.getInt32(at + fields.cpu, isLittleEndian);
    const sequence = view.getInt32(at + Field.sequence, isLittleEndian);
    if (device !== this.stream.device || cpu !== this.stream.cpu) this.switchStream(device, cpu, sequence);
    const { stream } = this;
    const missing = (sequence - stream.sequence - 1) | 0;
    stream.sequence = sequence;
    if (missing > 0) {
      const note = lost(missing, "blktrace -b and -n");
      this.batcher.push(batch, Kind.remark, this.timeAt(view, at), note, stream.id, record);
    }
    const kind = KINDS[action & 0xff] as Kind;
    if (kind === Kind.remap) this.takeRemap(view, at, action);
    else if (this.batcher.devices.needs(stream.id, kind))
      this.takeEvent(view, at, action, kind, batch, record);
  }

  private idOf(device: number): number {
    const id = this.ids.get(device) ?? this.batcher.devices.idOf(deviceName(device));
    this.ids.set(device, id);
    return id;
  }

  private switchStream(device: number, cpu: number, sequence: number): void {
    const id = this.idOf(device);
    const key = id * MAX_CPUS + (cpu & (MAX_CPUS - 1));
    this.stream = this.streams.get(key) ?? { device, cpu, id, sequence };
    this.streams.set(key, this.stream);
  }

  /** Signed, as blkparse -d writes times before its first event's. */
  private timeAt(view: DataView, at: number): number {
    const high = view.getInt32(at + Field.time + this.high, this.isLittleEndian);
    const low = view.getUint32(at + Field.time + this.low, this.isLittleEndian);
    if (this.batcher.origin === undefined) {
      this.batcher.origin = wholeTime(view.getBigInt64(at + Field.time, this.isLittleEndian));
      this.originHigh = high;
      this.originLow = low;
    }
    return (high - this.originHigh) * 2 ** 32 + (low - this.originLow);
  }

  /** Where the payload starts, or -1 if it is shorter than this. */
  private payloadAt(view: DataView, at: number, action: number, leastBytes: number): number {
    const start = this.fields.headerBytes + (action & HAS_CGROUP ? 8 : 0);
    return start + leastBytes <= this.format.sizeAt(view, at) ? at + start : -1;
  }

  /** The payload has the upper device and then the lower, in big-endian order. */
  private takeRemap(view: DataView, at: number, action: number): void {
    const payload = this.payloadAt(view, at, action, 8);
    if (payload >= 0)
      this.batcher.devices.link(this.idOf(view.getInt32(payload)), this.idOf(view.getInt32(payload + 4)));
  }

  /** With -o -, blktrace writes each CPU's buffer as it fills, and leaves the sorting to blkparse. */
  private checkOrder(timeNs: number, record: number): void {
    const { latest, stream, batcher } = this;
    if (timeNs >= latest.timeNs) {
      latest.timeNs = timeNs;
      latest.stream = stream;
    } else if (stream !== latest.stream && latest.timeNs - timeNs > USUAL_SKEW_NS && this.isInOrder) {
      this.isInOrder = false;
      batcher.reading.warn(
        "unsorted-capture",
        `${batcher.name}, record ${record}: the CPUs' events are not in the order of time, as in the stream of blktrace -o -, so requests arrive in bursts and latency is too high. ` +
          "Sort them with blkparse: blkparse -i - -b 100000000 < FILE | nandlab run -",
      );
    }
  }

  private takeEvent(
    view: DataView,
    at: number,
    action: number,
    kind: Kind,
    batch: RequestBatch,
    record: number,
  ): void {
    const { isLittleEndian } = this;
    const { id } = this.stream;
    const flags = action >>> 16;
    const timeNs = this.timeAt(view, at);
    this.checkOrder(timeNs, record);
    const length = view.getUint32(at + Field.bytes, isLittleEndian);
    const sector =
      view.getUint32(at + Field.sector + this.high, isLittleEndian) * 2 ** 32 +
      view.getUint32(at + Field.sector + this.low, isLittleEndian);
    const offset = sector * SECTOR_BYTES;
    // A discard carries the write flag too.
    const op = flags & Flag.discard ? Op.trim : flags & Flag.write ? Op.write : Op.read;
    let content: BlockEvent["content"];
    if (flags & Flag.passThrough) {
      const payload = this.payloadAt(view, at, action, 1);
      content = payload < 0 ? undefined : passThrough(view.getUint8(payload));
    } else if (
      this.format.version === 8 &&
      view.getUint32(at + this.fields.action + this.high, isLittleEndian) & ZONE_FLAGS
    ) {
      content = ZONE_OPERATION;
    } else if (length === 0) {
      content = flags & Flag.flush ? FLUSH : undefined;
    } else if (offset >= MAX_OFFSET) {
      content = withinLimits({ op, offset, length });
    } else {
      const code = (kind << KIND_SHIFT) | op | (flags & Flag.flush ? FLUSHES_FIRST : 0);
      batch.push(code as Op, timeNs, offset, length, id, record);
      if (op === Op.write && flags & Flag.forced) batch.setHints(batch.count - 1, true, 0);
    }
    if (content !== undefined) this.batcher.push(batch, kind, timeNs, content, id, record);
  }
}
