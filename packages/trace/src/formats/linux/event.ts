// Linux logs an I/O at several stages. A reader turns each into an event, and capture.ts picks the requests.
import type { TimeUnit } from "@nandlab/config";
import { Op, type RequestBatch } from "@nandlab/engine";
import type { Reading } from "../../reading.js";
import { Batcher, type Omission, type Operation, type WrittenTime } from "../../request.js";
import { SCSI_OPS } from "../scsi.js";
import type { Devices } from "./devices.js";
import { FLUSHES_FIRST, KIND_SHIFT, Kind, NOTED } from "./event-kinds.js";

/** Why an event cannot be replayed. It matters only if the event's stage is the one that is. */
export type Note = string | Omission;

export interface Transfer extends Operation {
  offset: number;
  length: number;
}

export interface BlockEvent {
  kind: Kind;
  device: string;
  time?: WrittenTime;
  /** Undefined if the event is of no I/O. */
  content?: Transfer | Note;
  /** For a remap: the device that the I/O came from. */
  upper?: string;
}

export const FLUSH: Transfer = { op: Op.flush, offset: 0, length: 0 };

export function remark(content: Note): BlockEvent {
  return { kind: Kind.remark, device: "", content };
}

export function lost(count: string | number | undefined, remedy: string): Omission {
  const events = count === undefined ? "events" : `${count} events`;
  return { omitted: `the tracer lost ${events}. Capture again with larger buffers (${remedy}).` };
}

/** A pass-through command is no request, but one that moves the disk's data must not go unsaid. */
export function passThrough(scsiCommand: number): Omission | undefined {
  const op = SCSI_OPS.get(scsiCommand);
  if (op !== Op.read && op !== Op.write) return undefined;
  return { omitted: "it is a read or write sent as a pass-through command, whose address is not logged." };
}

/** Gathers one file's events into batches. It leaves the limit, and all warnings of lines, to the capture. */
export class EventBatcher extends Batcher {
  private noteCount = 0;

  constructor(
    name: string,
    timeUnit: TimeUnit,
    reading: Reading,
    readonly devices: Devices,
    /** By their numbers, until the capture takes them. Left out if nobody will. */
    readonly notes?: Map<number, Note>,
  ) {
    super(name, timeUnit, reading, Number.POSITIVE_INFINITY);
  }

  addEvent(batch: RequestBatch, { kind, device, time, content, upper }: BlockEvent, line: number): void {
    if (content === undefined && upper === undefined) return;
    const timeNs = time === undefined ? 0 : this.sinceOriginNs(time);
    const id = this.devices.idOf(device);
    if (content !== undefined) this.push(batch, kind, timeNs, content, id, line);
    else batch.push((kind << KIND_SHIFT) as Op, timeNs, 0, this.devices.idOf(upper as string), id, line);
  }

  push(
    batch: RequestBatch,
    kind: Kind,
    timeNs: number,
    content: Transfer | Note,
    device: number,
    line: number,
  ): void {
    if (typeof content === "string" || "omitted" in content) {
      this.notes?.set(this.noteCount, content);
      batch.push(((kind << KIND_SHIFT) | NOTED) as Op, timeNs, this.noteCount++, 0, device, line);
      return;
    }
    const code = (kind << KIND_SHIFT) | content.op | (content.flushesFirst ? FLUSHES_FIRST : 0);
    batch.push(code as Op, timeNs, content.offset, content.length, device, line);
    if (content.isForced) batch.setHints(batch.count - 1, true, 0);
  }
}
