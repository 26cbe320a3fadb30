import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { type ErrorReport, type RequestBatch, reviveError } from "@nandlab/engine";
import { BatchRing } from "./batch-ring.js";
import { TraceError } from "./errors.js";
import { type Pass, readHere } from "./pass.js";
import type { Source } from "./read-requests.js";
import { noFacts, type ReadOptions, type TraceFacts } from "./reading.js";

export interface ReadJob {
  sources: readonly Source[];
  options: ReadOptions;
  ring: SharedArrayBuffer;
  port: MessagePort;
}

/** Sent before the first batch that depends on it, and before the end. */
export interface ReadNews {
  facts: TraceFacts;
  error?: ErrorReport;
}

/** A pass in which a second thread reads and parses, a few batches ahead of this one. */
export class ReadAhead implements Pass {
  readonly batches: AsyncIterable<RequestBatch>;
  private readonly ring = new BatchRing();
  private news: ReadNews = { facts: noFacts() };
  /** This thread's own reading, for as long as the other has not caught up with it. */
  private head: Pass | undefined;

  /** A thread takes a tenth of a second to start. If the sources can be read twice at once, that is not lost. */
  constructor(sources: readonly Source[], options: ReadOptions, startsHere = false) {
    this.head = startsHere ? readHere(sources, options) : undefined;
    this.batches = this.read(sources, options);
  }

  get facts(): TraceFacts {
    return this.head?.facts ?? this.news.facts;
  }

  get bytesRead(): number {
    return this.head?.bytesRead ?? this.ring.bytesRead;
  }

  private async *read(sources: readonly Source[], options: ReadOptions): AsyncGenerator<RequestBatch> {
    const { port1: inbox, port2: port } = new MessageChannel();
    const job: ReadJob = { sources, options, ring: this.ring.buffer, port };
    const worker = new Worker(new URL("./read-worker.js", import.meta.url), {
      workerData: job,
      transferList: [port],
      // The host program's flags, such as --input-type, may not suit a worker.
      execArgv: [],
      // Parsing keeps few objects, so a larger nursery would only take memory.
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    });
    const failure = new Promise<never>((_, reject) => worker.on("error", reject));
    failure.catch(() => {});
    try {
      if (this.head !== undefined && !(yield* this.readHead(this.head))) return;
      this.head = undefined;
      for (;;) {
        const batch = await this.ring.first(failure);
        for (let mail = receiveMessageOnPort(inbox); mail; mail = receiveMessageOnPort(inbox)) {
          this.news = mail.message;
        }
        if (batch === undefined) break;
        yield batch;
        this.ring.release();
      }
      if (this.news.error !== undefined) throw reviveError(this.news.error, TraceError);
    } finally {
      inbox.close();
      await worker.terminate();
    }
  }

  /** Yields this thread's batches until the ring holds the next. Returns false if the trace ends before that. */
  private async *readHead(head: Pass): AsyncGenerator<RequestBatch, boolean> {
    let yielded = 0;
    for await (const batch of head.batches) {
      if (this.ring.skipTo(yielded++)) return true;
      yield batch;
    }
    return false;
  }
}
