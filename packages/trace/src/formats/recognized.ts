import type { FormatName } from "@nandlab/config";
import type { RequestBatch } from "@nandlab/engine";
import type { Chunks } from "../input/chunks.js";
import type { FileFacts, Warning } from "../reading.js";
import type { Batcher } from "../request.js";
import type { EventBatcher } from "./linux/event.js";

interface Finding extends Omit<FileFacts, "name"> {
  format: FormatName;
  /** The share of the sampled lines or records that the format accounts for. */
  share: number;
  warnings: Warning[];
}

export interface RequestFormat extends Finding {
  read(chunks: Chunks, batcher: Batcher): AsyncIterable<RequestBatch>;
}

/** One of Linux's, which log each I/O several times. */
export interface EventFormat extends Finding {
  /** For blktrace: the device of its first record. */
  device?: number;
  readEvents(chunks: Chunks, batcher: EventBatcher): AsyncIterable<RequestBatch>;
}

/** What detection makes of a file: its format and units, and a way to read it. */
export type Recognized = RequestFormat | EventFormat;

export function untimed(name: string): Warning {
  return {
    code: "no-times",
    message: `${name} has no times, so its requests arrive all at once. Use --set replay.queueDepth=1 for a latency that means something.`,
  };
}
