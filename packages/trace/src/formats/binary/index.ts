import { SECTOR_BYTES, SettingsError } from "@nandlab/engine";
import type { ReadOptions } from "../../reading.js";
import { isRequest } from "../../request.js";
import { BLKTRACE_VARIANTS, Blktrace } from "../linux/blktrace.js";
import type { Recognized } from "../recognized.js";
import { readRecords, recordStarts } from "./record-format.js";
import { refusalOf, refuseHiddenBlktrace } from "./refusal.js";
import { type Vscsi, vscsi } from "./vscsi.js";

/** vscsi has no magic number, so most of its first records must be requests. */
function isVscsi(format: Vscsi, view: DataView): boolean {
  const starts = recordStarts(view, format.headerBytes);
  const requests = starts.filter((at) => format.sizeAt(view, at) > 0 && isRequest(format.parse(view, at)));
  return requests.length > starts.length / 2;
}

export function recognizeBinary(name: string, head: Buffer, options: ReadOptions): Recognized | undefined {
  if (head.length === 0) return undefined;
  const { format: named = "auto", timeUnit } = options;
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  const fitting = [
    ...BLKTRACE_VARIANTS.filter((trace) => head.length >= trace.headerBytes && trace.sizeAt(view, 0) > 0),
    ...[vscsi(1), vscsi(2)].filter((trace) => isVscsi(trace, view)),
  ];
  const format = fitting.find((candidate) => named === "auto" || candidate.name === named);
  if (format === undefined) {
    if (fitting.length === 0) refuseHiddenBlktrace(name, head);
    throw refusalOf(name, head, named, fitting[0]?.name);
  }
  if ((options.offsetUnit ?? SECTOR_BYTES) !== SECTOR_BYTES || (options.sizeUnit ?? 1) !== 1) {
    throw new SettingsError(
      `${name} is ${format.name}, whose units are fixed. Leave trace.offsetUnit and trace.sizeUnit out.`,
    );
  }
  const finding = { format: format.name, offsetUnit: SECTOR_BYTES, share: 1, warnings: [] };
  if (format instanceof Blktrace) {
    return {
      ...finding,
      timeUnit: timeUnit ?? "ns",
      device: format.deviceAt(view, 0),
      readEvents: (chunks, batcher) => format.readEvents(chunks, batcher),
    };
  }
  return {
    ...finding,
    timeUnit: timeUnit ?? "us",
    read: (chunks, batcher) =>
      readRecords(chunks, batcher, format, {
        take: (records, at, batch, record) => void batcher.add(batch, format.parse(records, at), record),
      }),
  };
}
