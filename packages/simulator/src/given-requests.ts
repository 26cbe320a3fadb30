// A program's own requests, as a source for a run.
import { type Limit, limitOf, type Selection } from "@nandlab/config";
import { AFTER_PREVIOUS_NS, REQUEST_BYTES, RequestBatch } from "@nandlab/engine";
import { cannotRead, noFacts, type Pass, platform } from "@nandlab/trace";
import { TraceError } from "@nandlab/trace/errors";
import type { Signal } from "./platform-types.js";
import { pushRequest, type Request } from "./request.js";
import type { RequestSource } from "./request-source.js";

export type Requests = Iterable<Request> | AsyncIterable<Request>;

/** Few enough that a slow iterator does not hold up progress for long. */
const BATCH_REQUESTS = 1024;
const NAME = "requests";

/** Whether this is requests, and not the names of traces. */
export function isRequests(value: unknown): value is Requests {
  if (Array.isArray(value))
    return value.length > 0 && typeof value[0] !== "string" && !(value[0] instanceof URL);
  return (
    typeof value === "object" && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value)
  );
}

/** Checks requests, and gathers them into one batch after another. */
class Gatherer {
  readonly batch = new RequestBatch(BATCH_REQUESTS);
  count = 0;
  /** Whether a request came too late for the limit. */
  isCut = false;
  /** The caller's time that is zero to the engine, so that times since 1970 keep their precision. */
  private originUs: number | undefined;

  constructor(
    private readonly takesHandles: boolean,
    private readonly limit: Limit,
  ) {}

  get isDone(): boolean {
    return this.isCut || this.count === this.limit.requests;
  }

  /** Returns whether the batch is to be handed on. */
  add(request: Request): boolean {
    const { batch } = this;
    if (batch.isFull) batch.count = 0;
    try {
      pushRequest(batch, request, this.takesHandles);
    } catch (error) {
      throw error instanceof TraceError
        ? new TraceError(`${NAME}:${this.count + 1}: ${error.message}`)
        : error;
    }
    const { timeUs } = request;
    this.originUs ??= timeUs ?? 0;
    const timeNs = timeUs === undefined ? AFTER_PREVIOUS_NS : Math.round((timeUs - this.originUs) * 1000);
    if (timeNs >= this.limit.traceNs) {
      this.isCut = true;
      batch.count--;
      return false;
    }
    batch.setTimeNs(batch.count - 1, timeNs);
    batch.setLine(batch.count - 1, ++this.count);
    return batch.isFull;
  }

  /** Takes from an iterator until the batch is full, and returns whether it is. A loop in a generator is slower. */
  fill(iterator: Iterator<Request>): boolean {
    while (!this.isDone) {
      const { done, value } = iterator.next();
      if (done) break;
      if (this.add(value)) return true;
    }
    return false;
  }
}

/** An array is read as often as is needed. Anything else is read once, and saved to a file if it is wanted again. */
export class GivenRequests implements RequestSource {
  private saved: { descriptor: number; bytes: number } | undefined;
  private hasStarted = false;
  private isSaved = false;
  private isCut = false;

  constructor(
    private readonly requests: Requests,
    private readonly selection: Selection,
    private readonly signal?: Signal,
  ) {}

  get bytes(): number | undefined {
    if (Array.isArray(this.requests)) return this.requests.length * REQUEST_BYTES;
    return this.isSaved ? this.saved?.bytes : undefined;
  }

  get hasPipe(): boolean {
    return !Array.isArray(this.requests);
  }

  async allowManyPassesHere(): Promise<boolean> {
    if (Array.isArray(this.requests) || this.saved !== undefined) return true;
    if (this.hasStarted) return false;
    this.saved = { descriptor: onDisk(() => platform.openTemporary()), bytes: 0 };
    return true;
  }

  async read(): Promise<Pass> {
    this.hasStarted = true;
    const facts = noFacts();
    facts.files.push({ name: NAME, format: "api", timeUnit: "us" });
    facts.volumes.push("0");
    const source = this.isSaved ? this.readSaved() : this.saving(this.gather());
    const pass = { facts, bytesRead: 0, batches: counted() };
    const isCut = (): boolean => this.isCut;
    async function* counted(): AsyncGenerator<RequestBatch> {
      for await (const batch of source) {
        pass.bytesRead += batch.count * REQUEST_BYTES;
        yield batch;
      }
      facts.isCut = isCut();
    }
    return pass;
  }

  close(): void {
    if (this.saved !== undefined) platform.close(this.saved.descriptor);
    this.saved = undefined;
  }

  private async *gather(): AsyncGenerator<RequestBatch> {
    const { requests, selection, signal } = this;
    const gatherer = new Gatherer(selection.takesHandles, limitOf(selection));
    const { batch } = gatherer;
    if (Symbol.asyncIterator in requests) {
      for await (const request of requests) {
        signal?.throwIfAborted();
        if (gatherer.add(request)) yield batch;
        if (gatherer.isDone) break;
      }
    } else {
      const iterator = requests[Symbol.iterator]();
      try {
        while (gatherer.fill(iterator)) yield batch;
      } finally {
        iterator.return?.();
      }
    }
    if (gatherer.count === 0)
      throw new TraceError("There are no requests. An iterator can be run through only once.");
    this.isCut = gatherer.isCut;
    if (!batch.isFull && batch.count > 0) yield batch;
  }

  private async *saving(batches: AsyncGenerator<RequestBatch>): AsyncGenerator<RequestBatch> {
    for await (const batch of batches) {
      const { saved } = this;
      if (saved !== undefined) {
        onDisk(() => platform.append(saved.descriptor, batch.bytes.subarray(0, batch.count * REQUEST_BYTES)));
        saved.bytes += batch.count * REQUEST_BYTES;
      }
      yield batch;
    }
    this.isSaved = this.saved !== undefined;
  }

  private async *readSaved(): AsyncGenerator<RequestBatch> {
    const batch = new RequestBatch(8 * BATCH_REQUESTS);
    for (let position = 0; this.saved !== undefined && position < this.saved.bytes; ) {
      batch.count = platform.read(this.saved.descriptor, batch.bytes, position) / REQUEST_BYTES;
      position += batch.count * REQUEST_BYTES;
      yield batch;
    }
  }
}

function onDisk<Value>(work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw cannotRead(`the ${NAME}`, error);
  }
}
