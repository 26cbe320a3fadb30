// From the events of a capture to its requests: one stage for each device, and each I/O once.
import { Op, RequestBatch } from "@nandlab/engine";
import type { Chunks } from "../../input/chunks.js";
import { earliest, mergeByTime } from "../../merge.js";
import { BATCH_REQUESTS, Reading, type RequestStream } from "../../reading.js";
import type { EventFormat } from "../recognized.js";
import { Devices } from "./devices.js";
import { EventBatcher, type Note } from "./event.js";
import { FLUSHES_FIRST, KIND_SHIFT, Kind, NOTED, OP_MASK } from "./event-kinds.js";
import { RequeueMatcher } from "./requeues.js";

export interface CaptureFile {
  name: string;
  source: number;
  format: EventFormat;
  chunks: Chunks;
  /** The file from its start again. Of a pipe it gives only what has been saved. */
  preview(): Promise<Chunks>;
}

const UNDECIDED = -1;
const STAGE_NAMES = ["issue", "queue", "insert", "start", "complete"];

export class Capture implements RequestStream {
  readonly batches = this.read();
  private readonly devices = new Devices();
  private readonly collectors = new Map<number, EventBatcher>();
  private readonly requeues = new RequeueMatcher();
  private readonly requests = new RequestBatch(BATCH_REQUESTS);
  /** For each device: the kind of event that is replayed, and the volume's number once it has a request. */
  private readonly stages: number[] = [];
  private readonly volumes: number[] = [];
  /** A second reader, which runs ahead only as far as a decision needs. */
  private scout: AsyncGenerator<RequestBatch> | undefined;
  private firstNs = Number.NaN;

  constructor(
    private readonly files: readonly CaptureFile[],
    private readonly reading: Reading,
  ) {}

  originNs(): bigint {
    const timed = [...this.collectors.values()].filter(({ origin }) => origin !== undefined);
    return earliest(timed.map(({ originNs }) => originNs)) + BigInt(Math.round(this.firstNs || 0));
  }

  private events(): AsyncIterable<RequestBatch> {
    const streams = this.files.map(({ name, source, format, chunks }): RequestStream => {
      const batcher = new EventBatcher(name, format.timeUnit, this.reading, this.devices, new Map());
      this.collectors.set(source, batcher);
      return { batches: format.readEvents(chunks, batcher), source, originNs: () => batcher.originNs };
    });
    return streams.length === 1 ? (streams[0] as RequestStream).batches : mergeByTime(streams);
  }

  private async *read(): AsyncGenerator<RequestBatch> {
    const { requests } = this;
    let wanted = this.reading.options.limit ?? Number.POSITIVE_INFINITY;
    try {
      for await (const events of this.events()) {
        for (let index = 0; index < events.count; ) {
          // One place stays free, as an event may hold two requests.
          const room = Math.min(requests.capacity - 1, wanted);
          index = this.select(events, index, room);
          if (requests.count >= room) {
            requests.count = Math.min(requests.count, wanted);
            wanted -= requests.count;
            yield requests;
            if (wanted === 0) return;
            requests.count = 0;
          } else if (index < events.count) await this.decide(events.volume(index), events);
        }
      }
      if (requests.count > 0) yield requests;
    } finally {
      await this.scout?.return(undefined);
    }
  }

  /** Takes events until the requests fill `room`, or one is of a device with no stage yet. Returns where it stopped. */
  private select(events: RequestBatch, start: number, room: number): number {
    const { stages, requeues, requests } = this;
    while (stages.length < this.devices.names.length) stages.push(UNDECIDED);
    let index = start;
    for (; index < events.count && requests.count < room; index++) {
      const code = events.op(index);
      const kind = code >> KIND_SHIFT;
      const device = events.volume(index);
      const stage = stages[device] as number;
      if (stage === UNDECIDED && kind <= Kind.complete) break;
      if (code & NOTED) {
        this.report(events, index, kind === stage || kind === Kind.remark);
      } else if (kind === Kind.remap) {
        this.devices.link(events.length(index), device);
      } else if (stage !== Kind.issue && stage !== Kind.insert) {
        if (kind === stage) this.take(events, index);
      } else if (kind === stage || kind >= Kind.complete) {
        const owner = device * 4 + (code & OP_MASK);
        const end = events.offset(index) + events.length(index);
        if (kind === Kind.complete) requeues.complete(owner, end);
        else if (kind === Kind.requeue) requeues.requeue(owner, end);
        else if (requeues.issue(owner, end)) this.take(events, index);
      }
    }
    return index;
  }

  private sourceOf(events: RequestBatch, index: number): number {
    return this.files.length === 1 ? (this.files[0] as CaptureFile).source : events.source(index);
  }

  private volumeOf(device: number): number {
    return this.reading.volumeId(this.devices.names[device] as string, (this.files[0] as CaptureFile).name);
  }

  private take(events: RequestBatch, index: number): void {
    const { requests } = this;
    const code = events.op(index);
    const device = events.volume(index);
    this.volumes[device] ??= this.volumeOf(device);
    const volume = this.volumes[device];
    if (volume < 0) return;
    if (Number.isNaN(this.firstNs)) this.firstNs = events.timeNs(index);
    const timeNs = events.timeNs(index) - this.firstNs;
    const source = this.sourceOf(events, index);
    if (code & FLUSHES_FIRST) {
      requests.push(Op.flush, timeNs, 0, 0, volume, events.line(index));
      requests.setSource(requests.count - 1, source);
    }
    const place = requests.count;
    requests.pushFrom(events, index);
    requests.setOp(place, (code & OP_MASK) as Op);
    requests.setTimeNs(place, timeNs);
    requests.setVolume(place, volume);
    requests.setSource(place, source);
  }

  private report(events: RequestBatch, index: number, matters: boolean): void {
    const batcher = this.collectors.get(this.sourceOf(events, index)) as EventBatcher;
    const note = batcher.notes?.get(events.offset(index)) as Note;
    batcher.notes?.delete(events.offset(index));
    if (matters) batcher.add(this.requests, note, events.line(index));
  }

  private async *lookAhead(): AsyncGenerator<RequestBatch> {
    const quiet = new Reading({ onError: "skip" });
    for (const { name, format, preview } of this.files)
      yield* format.readEvents(await preview(), new EventBatcher(name, format.timeUnit, quiet, this.devices));
  }

  private choose(device: number, stage: Kind): void {
    this.stages[device] = stage;
    this.devices.choose(device, stage);
  }

  private async decide(device: number, events: RequestBatch): Promise<void> {
    const { devices, reading } = this;
    const name = devices.names[device] as string;
    const file = (this.files[0] as CaptureFile).name;
    const isNamed = reading.options.volume !== undefined;
    if (isNamed && this.volumeOf(device) < 0) {
      this.choose(device, Kind.ignored);
      return;
    }
    devices.learn(events);
    while (isNamed ? !devices.issuesData(device) : !devices.isSettled(device)) {
      this.scout ??= this.lookAhead();
      const { done, value } = await this.scout.next();
      if (done) break;
      devices.learn(value);
    }
    const stage = devices.stageOf(device) as Kind;
    const below = isNamed ? undefined : devices.tracedBelow(device);
    this.choose(device, below === undefined ? stage : Kind.ignored);
    if (below !== undefined) {
      reading.warnAlso(
        "stacked-device",
        name,
        `In ${file}, device ${name} passes its I/O to ${devices.names[below]}, where it is counted, so it was left out. To replay it instead, add --set trace.volume=${name}`,
      );
    } else if (stage !== Kind.issue) {
      const other = devices.names.find((_, id) => id !== device && devices.stageOf(id) !== undefined);
      const advice =
        isNamed || other === undefined
          ? ""
          : ` If it lies on another traced device, its I/O counts twice: keep one, as in --set trace.volume=${other}`;
      reading.warnAlso(
        "no-issue-events",
        name,
        `In ${file}, device ${name} has no issue events that move data, so its ${STAGE_NAMES[stage]} events are replayed. The disk may have seen other sizes and times.${advice}`,
      );
    }
  }
}
