// Notices times that would distort a replay: a stray one in a file, and files that do not belong together.
import { formatCount } from "@nandlab/config";
import type { RequestBatch } from "@nandlab/engine";
import type { Reading, RequestStream } from "./reading.js";

const SECOND_NS = 1e9;
/** Real traces step back by less than this, as some are in the order of completion. */
const USUAL_STEP_NS = 10 * SECOND_NS;
/** A smaller step matters if it holds back many requests: so many, or a tenth of a short trace. */
const LEAST_STEP_NS = 0.01 * SECOND_NS;
const MANY_REQUESTS = 256;
/** A first or last request is stray if its gap is this many times as long as all the rest. */
const LONE_GAP_RATIO = 100;
const LEAST_REQUESTS = 4;
/** Until a file has been read to its end, only a gap as long as this shows another clock. */
const MONTH_NS = 30 * 86_400 * SECOND_NS;

/** Requests are served in order, so those that follow a later time arrive with it. */
interface Hold {
  /** The request with the later time, and the one that is furthest before it. */
  leader: string;
  earliest: string;
  requests: number;
  stepNs: number;
}

function showDuration(durationNs: number): string {
  const seconds = durationNs / SECOND_NS;
  return seconds < 172_800
    ? `${Number(seconds.toPrecision(3))} s`
    : `${formatCount(Math.round(seconds / 86_400))} days`;
}

function weightOf({ requests, stepNs }: Hold): number {
  // In a trace of whole seconds, a step of one is rounding.
  return stepNs < LEAST_STEP_NS || stepNs === SECOND_NS ? 0 : requests * stepNs;
}

/** Passes a stream on, and warns of its stray times when it is closed. */
export class ClockWatch implements RequestStream {
  readonly batches = this.watch();
  readonly source: number | undefined;
  /** Counted from the stream's origin. */
  latestNs = 0;
  requests = 0;
  isAtEnd = false;
  private leader = { source: 0, line: 0 };
  private hold: Hold | undefined;
  private longest: Hold | undefined;
  private deepest: Hold | undefined;
  private first = { place: "", gapNs: 0 };
  private last = { place: "", gapNs: 0 };

  constructor(
    private readonly stream: RequestStream,
    private readonly reading: Reading,
  ) {
    this.source = stream.source;
  }

  originNs(): bigint {
    return this.stream.originNs();
  }

  get name(): string {
    return this.reading.facts.files[this.leader.source]?.name as string;
  }

  private async *watch(): AsyncGenerator<RequestBatch> {
    try {
      for await (const batch of this.stream.batches) {
        this.add(batch);
        yield batch;
      }
      this.isAtEnd = this.requests !== this.reading.options.limit;
    } finally {
      this.report();
    }
  }

  private placeOf(batch: RequestBatch, index: number): string {
    return `${this.reading.facts.files[this.source ?? batch.source(index)]?.name}:${batch.line(index)}`;
  }

  private add(batch: RequestBatch): void {
    const { count } = batch;
    if (this.requests === 0)
      this.first = { place: this.placeOf(batch, 0), gapNs: count > 1 ? batch.timeNs(1) : 0 };
    const beforeLastNs = count > 1 ? batch.timeNs(count - 2) : this.latestNs;
    this.last = { place: this.placeOf(batch, count - 1), gapNs: batch.timeNs(count - 1) - beforeLastNs };
    this.requests += count;
    for (let index = 0; index < count; ) {
      const ordered = endOfOrder(batch, index, this.latestNs);
      if (ordered > index) {
        // A request with the leader's own time, such as the write after its flush, does not end the hold.
        if (batch.timeNs(ordered - 1) > this.latestNs) this.endHold();
        this.latestNs = batch.timeNs(ordered - 1);
        this.leader = { source: this.source ?? batch.source(ordered - 1), line: batch.line(ordered - 1) };
      }
      if (ordered < count) this.holdBack(batch, ordered);
      index = ordered + 1;
    }
  }

  private holdBack(batch: RequestBatch, index: number): void {
    const stepNs = this.latestNs - batch.timeNs(index);
    if (this.hold === undefined && stepNs < LEAST_STEP_NS) return;
    this.hold ??= { leader: `${this.name}:${this.leader.line}`, earliest: "", requests: 0, stepNs: 0 };
    this.hold.requests++;
    if (stepNs > this.hold.stepNs) Object.assign(this.hold, { stepNs, earliest: this.placeOf(batch, index) });
  }

  private endHold(): void {
    const { hold } = this;
    this.hold = undefined;
    if (hold === undefined || weightOf(hold) === 0) return;
    if (hold.requests > (this.longest?.requests ?? 0)) this.longest = hold;
    if (hold.stepNs > USUAL_STEP_NS && weightOf(hold) > (this.deepest ? weightOf(this.deepest) : 0))
      this.deepest = hold;
  }

  private report(): void {
    this.endHold();
    const many = Math.min(MANY_REQUESTS, Math.max(3, this.requests / 10));
    const hold = this.deepest ?? ((this.longest?.requests ?? 0) >= many ? this.longest : undefined);
    const lone = [this.first, this.last].find(
      ({ gapNs }) => gapNs > 6 * USUAL_STEP_NS && gapNs > LONE_GAP_RATIO * (this.latestNs - gapNs),
    );
    const advice =
      "Mend that line or sort the trace by time, or replay without the clock: --set replay.queueDepth=1";
    if (hold !== undefined) {
      const held =
        hold.requests === 1 ? "1 later request was" : `${formatCount(hold.requests)} later requests were`;
      this.reading.warn(
        "stray-time",
        `${hold.leader}: ${held} held back to this line's time, by up to ${showDuration(hold.stepNs)} (${hold.earliest}), which distorts latency and duration. ${advice}`,
      );
    } else if (lone !== undefined && this.requests >= LEAST_REQUESTS) {
      this.reading.warn(
        "stray-time",
        `${lone.place}: this line's time is ${showDuration(lone.gapNs)} from all the others, which distorts the duration and every rate. ${advice}`,
      );
    }
  }
}

/** The first request from `start` on whose time steps back, or the end of the batch. */
function endOfOrder(batch: RequestBatch, start: number, fromNs: number): number {
  const { count } = batch;
  let index = start;
  for (let latestNs = fromNs; index < count; index++) {
    const timeNs = batch.timeNs(index);
    if (!(timeNs >= latestNs)) break;
    latestNs = timeNs;
  }
  return index;
}

/** Warns if a file starts long after all those before it have ended. */
export function compareClocks(streams: readonly (ClockWatch | RequestStream)[], reading: Reading): void {
  const spans = streams
    .filter((stream) => !(stream instanceof ClockWatch) || stream.requests > 0)
    .map((stream) => ({
      watch: stream instanceof ClockWatch ? stream : undefined,
      stream,
      startNs: Number(stream.originNs()),
    }))
    .sort((one, other) => one.startNs - other.startNs);
  let [endNs, lengthNs, isKnown] = [spans[0]?.startNs ?? 0, 0, true];
  for (const { watch, stream, startNs } of spans) {
    const gapNs = startNs - endNs;
    if (gapNs > (isKnown ? Math.max(SECOND_NS, lengthNs, watch?.latestNs ?? 0) : MONTH_NS)) {
      const name = watch?.name ?? reading.facts.files[stream.source as number]?.name;
      reading.warn(
        "different-clocks",
        `${name} starts ${showDuration(gapNs)} after the traces before it end, so they seem to be on different clocks, and do not run together. ` +
          "To keep their times, set trace.align to clock. To start them together, add --set trace.align=start",
      );
    }
    endNs = Math.max(endNs, startNs + (watch?.latestNs ?? 0));
    lengthNs = Math.max(lengthNs, watch?.latestNs ?? 0);
    isKnown &&= watch?.isAtEnd ?? false;
  }
}
