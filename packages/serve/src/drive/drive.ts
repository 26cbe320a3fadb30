import { MIB } from "@nandlab/config";
import { Op, type OpName } from "@nandlab/engine";
import type { Result } from "@nandlab/simulator";
import { Contents, type Incoming } from "./contents.js";
import { type Image, isSystemError } from "./image.js";
import { LiveClusters } from "./live-clusters.js";
import type { Model, ModelRequest } from "./model.js";
import { ReplyPacer } from "./pacer.js";

/** Zeros that must be written are written in requests of this size. */
const ZEROS_BYTES = 4 * MIB;

/** What a client asks of the drive. `settle` is what a disconnection does. */
export type Operation =
  | { kind: "read"; offset: number; into: Buffer }
  | { kind: "write"; offset: number; bytes: Buffer; isForced: boolean }
  | { kind: "trim"; offset: number; length: number; isForced: boolean }
  | { kind: "zero"; offset: number; length: number; isForced: boolean; mayTrim: boolean }
  | { kind: "flush" | "settle" };

export interface DriveOptions {
  isPaced: boolean;
  onRequest?(request: ModelRequest): void;
  /** The image refused something. The drive goes on. */
  onImageError(error: Error): void;
  /** The simulation failed. The drive can only be closed. */
  onFailure(error: Error): void;
}

/** An operation that is answered when the last of its simulated requests and syncs has ended. */
class PendingAnswer {
  error: Error | undefined;
  private parts = 1;

  constructor(private readonly onDone: (error?: Error) => void) {}

  readonly endPart = (error?: Error): void => {
    this.error ??= error;
    if (--this.parts === 0) this.onDone(this.error);
  };

  addPart(): (error?: Error) => void {
    this.parts++;
    return this.endPart;
  }
}

/**
 * A simulated device with real data. An operation takes effect at once, so operations are in the order of
 * their arrival, and only their answers wait.
 */
export class LiveDrive {
  readonly pacer: ReplyPacer;
  readonly clusters: LiveClusters | undefined;
  private readonly contents: Contents;
  private readonly zeros = Buffer.alloc(ZEROS_BYTES);
  private failure: Error | undefined;

  constructor(
    private readonly image: Image,
    private readonly model: Model,
    private readonly options: DriveOptions,
  ) {
    this.contents = new Contents(image);
    this.pacer = new ReplyPacer(model, options.isPaced, (action) =>
      this.attempt(() => {
        action();
        this.report(this.carryOut());
      }),
    );
    if (!model.needsClusters) return;
    this.clusters = new LiveClusters(this.contents, image.sizeBytes, (areas) => model.setClusterAreas(areas));
  }

  get sizeBytes(): number {
    return this.image.sizeBytes;
  }

  /** The range lies inside the drive. */
  perform(operation: Operation, onDone: (error?: Error) => void): void {
    const answer = new PendingAnswer(onDone);
    this.attempt(() => {
      try {
        this.start(operation, answer);
      } catch (error) {
        if (!isSystemError(error)) throw error;
        answer.error ??= error;
      }
    });
    this.report(answer.error);
    answer.endPart(this.failure);
  }

  /** Answers all that is in flight, and drains the simulated caches. Throws if the simulation has failed. */
  finish(): Result {
    if (this.model.hasWarmup && !this.contents.isInImage) this.perform({ kind: "flush" }, () => {});
    this.pacer.stop();
    if (this.failure !== undefined) throw this.failure;
    const result = this.model.finish();
    this.carryOut();
    return result;
  }

  /** Puts all that is still cached into the image, and syncs it. It may be tried again if it throws. */
  async save(): Promise<void> {
    const error = this.contents.rescue();
    await this.image.sync();
    if (error !== undefined) throw error;
  }

  private start(operation: Operation, answer: PendingAnswer): void {
    switch (operation.kind) {
      case "read":
        // Commands that only happen to leave now are no reason to fail a read.
        this.report(this.simulate(answer, "read", operation.offset, operation.into.length));
        this.contents.read(operation.offset, operation.into);
        return;
      case "write":
        this.write(answer, operation.offset, operation.bytes, operation.isForced);
        break;
      case "trim":
        this.trim(answer, operation.offset, operation.length);
        break;
      case "zero":
        this.zero(answer, operation);
        break;
      default:
        this.flush(answer, operation.kind === "flush" || !this.contents.isInImage);
        return;
    }
    if (operation.isForced) this.sync(answer.addPart());
  }

  private write(answer: PendingAnswer, offset: number, bytes: Buffer, isForced: boolean): void {
    const incoming = this.contents.admit(offset, bytes);
    const error = this.simulate(answer, "write", offset, bytes.length, incoming, isForced);
    answer.error ??= error;
    this.clusters?.afterChange(offset, bytes.length);
  }

  private trim(answer: PendingAnswer, offset: number, length: number): void {
    const error = this.simulate(answer, "trim", offset, length);
    answer.error ??= error;
    this.clusters?.afterChange(offset, length);
  }

  /** Trimmed pages read as zeros, so where the client allows it, only the ragged ends need be written. */
  private zero(
    answer: PendingAnswer,
    { offset, length, isForced, mayTrim }: Operation & { kind: "zero" },
  ): void {
    const writeZeros = (start: number, end: number): void => {
      for (let at = start; at < end && answer.error === undefined; at += ZEROS_BYTES)
        this.write(answer, at, this.zeros.subarray(0, end - at), isForced);
    };
    const { pageBytes } = this.model;
    const first = Math.ceil(offset / pageBytes) * pageBytes;
    const last = Math.floor((offset + length) / pageBytes) * pageBytes;
    const trims = mayTrim && last > first;
    writeZeros(offset, trims ? first : offset + length);
    if (!trims) return;
    this.trim(answer, first, last - first);
    writeZeros(last, offset + length);
  }

  private flush(answer: PendingAnswer, isSimulated: boolean): void {
    // What the image refuses now is among what is tried again.
    if (isSimulated) this.simulate(answer, "flush", 0, 0);
    const error = this.contents.retry();
    answer.error ??= error;
    this.sync(answer.addPart());
  }

  private sync(onEnd?: (error?: Error) => void): void {
    this.image.sync().then(
      () => onEnd?.(),
      (error: Error) => {
        this.report(error);
        onEnd?.(error);
      },
    );
  }

  /** Sends a request through the stack. Returns the first error of the commands that come out of it. */
  private simulate(
    answer: PendingAnswer,
    op: OpName,
    offset: number,
    length: number,
    incoming?: Incoming,
    fua = false,
  ): Error | undefined {
    if (length === 0 && op !== "flush") return undefined;
    const request = { op, offset, length, timeUs: this.pacer.arrivalUs(), fua };
    this.pacer.await(this.model.enqueue(request), request.timeUs, answer.addPart());
    this.options.onRequest?.(request);
    return this.carryOut(incoming);
  }

  private carryOut(incoming?: Incoming): Error | undefined {
    const commands = this.model.takeCommands();
    const error = this.contents.apply(commands, incoming);
    if (commands.some(({ op }) => op === Op.flush)) this.sync();
    return error;
  }

  private report(error: Error | undefined): void {
    if (error !== undefined) this.options.onImageError(error);
  }

  private attempt(action: () => void): void {
    if (this.failure !== undefined) return;
    try {
      action();
    } catch (error) {
      this.failure = error as Error;
      this.options.onFailure(this.failure);
    }
  }
}
