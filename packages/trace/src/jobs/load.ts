// A job file on its way to a device: its volumes, and each clone's requests.
import { Op, RequestBatch } from "@nandlab/engine";
import { type Pass, readHere } from "../pass.js";
import {
  BATCH_REQUESTS,
  checkRoomForVolume,
  noFacts,
  type ReadOptions,
  type TraceFacts,
  type Warning,
} from "../reading.js";
import { type Clone, clonesOf } from "./clones.js";
import type { Job } from "./job.js";
import type { JobFile } from "./job-file.js";
import { UNCACHED_ENGINES } from "./other-options.js";
import { OwnRequests } from "./own-requests.js";

/** A region is covered in pieces, so that a survey can give up on one that is far too large. */
const COVER_BYTES = 2 ** 38;

/** One clone's requests, with times from its beginning. */
export interface CloneRequests {
  /** The share of them that has been made, if that is known. */
  readonly shareDone?: number;
  /** Adds the next, or none if there are no more. The clone sent its last at `nowNs`. */
  fill(batch: RequestBatch, nowNs: number): void | Promise<void>;
}

/** The requests of a clone that replays a trace. */
class LoggedRequests implements CloneRequests {
  readonly batches: AsyncIterator<RequestBatch>;
  private batch: RequestBatch | undefined;
  private next = 0;

  constructor(
    private readonly job: Job,
    readonly pass: Pass,
    private readonly volumeOf: (volume: number) => number,
  ) {
    this.batches = pass.batches[Symbol.asyncIterator]();
  }

  async fill(into: RequestBatch): Promise<void> {
    if (this.batch === undefined || this.next === this.batch.count) {
      this.batch = (await this.batches.next()).value;
      this.next = 0;
    }
    if (this.batch === undefined) return;
    into.copyFrom(this.batch, this.next, Math.min(into.capacity, this.batch.count - this.next));
    this.next += into.count;
    const scale = this.job.ignoresLogClock ? 0 : 100 / this.job.logSpeedPercent;
    for (let index = 0; index < into.count; index++) {
      into.setTimeNs(index, Math.round(Math.max(0, into.timeNs(index)) * scale));
      into.setVolume(index, this.volumeOf(into.volume(index)));
    }
  }
}

export class JobLoad {
  readonly clones: readonly Clone[];
  /** The volumes of all clones. A trace's are known once it has been read. */
  readonly volumes: string[] = [];
  private readonly volumeIds = new Map<string, number>();
  private readonly own = new Map<Clone, OwnRequests>();
  private readonly logged = new Map<Clone, LoggedRequests>();

  /** `capacity` is the device's, unless that is to be fitted to the jobs. */
  constructor(
    private readonly file: JobFile,
    private readonly options: ReadOptions,
    capacity: number | undefined,
  ) {
    this.clones = clonesOf(file.jobs, options.seed ?? 1, capacity);
  }

  get jobs(): readonly Job[] {
    return this.file.jobs;
  }

  /** Each clone's requests can be had once. */
  requestsOf(clone: Clone): CloneRequests {
    if (clone.log !== undefined)
      return this.logged.set(clone, this.readLog(clone)).get(clone) as LoggedRequests;
    const volumes = clone.regions.map(({ file }) => this.volumeId(file));
    return this.own
      .set(clone, new OwnRequests(clone, volumes, this.options.seed ?? 1))
      .get(clone) as OwnRequests;
  }

  /** Requests that cover every address that the jobs may use, for a survey. A request's source is its clone's number. */
  footprint(): Pass {
    return { batches: this.cover(), facts: { ...noFacts(), volumes: this.volumes }, bytesRead: 0 };
  }

  /** What the run so far has shown. */
  get facts(): Pick<TraceFacts, "skippedLines" | "warnings"> {
    const logs = [...new Map([...this.logged].map(([{ log }, { pass }]) => [log, pass.facts])).values()];
    const warnings = [...this.cached(), ...this.repeated(), ...logs.flatMap((facts) => facts.warnings)];
    return {
      skippedLines: logs.reduce((sum, facts) => sum + facts.skippedLines, 0),
      warnings: warnings.filter(
        ({ code }, index) => warnings.findIndex((one) => one.code === code) === index,
      ),
    };
  }

  /** Ends the reading of traces that were not read to their end. */
  async close(): Promise<void> {
    for (const { batches } of this.logged.values()) await batches.return?.();
  }

  private cached(): Warning[] {
    const job = this.jobs.find(({ isDirect, engine }) => !isDirect && !UNCACHED_ENGINES.includes(engine));
    if (job === undefined) return [];
    const message =
      `${job.place}: on a real system, job ${job.name} goes through the page cache. Here every request goes to the ` +
      "device, so add direct=1 before you compare the two.";
    return [{ code: "buffered-job", message }];
  }

  private repeated(): Warning[] {
    const job = [...this.own].find(([, requests]) => requests.hasRepeatedOrder)?.[0].job;
    if (job === undefined) return [];
    const message =
      `${job.place}: as in fio, job ${job.name} writes its blocks in the same order on every pass, which is easy work ` +
      "for GC. For fresh random writes, add norandommap.";
    return [{ code: "repeated-requests", message }];
  }

  private volumeId(name: string): number {
    if (!this.volumeIds.has(name)) {
      checkRoomForVolume(this.volumes.length);
      this.volumeIds.set(name, this.volumes.push(name) - 1);
    }
    return this.volumeIds.get(name) as number;
  }

  /** A log of fio's names files, which other jobs may name too. Any other trace has volumes of its own. */
  private readLog({ job, log = "" }: Clone): LoggedRequests {
    const pass = readHere(this.file.logs.get(log)?.sources ?? [], this.options);
    const ids: number[] = [];
    return new LoggedRequests(job, pass, (volume) => {
      const { volumes, files } = pass.facts;
      ids[volume] ??= this.volumeId(
        job.logTarget ?? `${files[0]?.format === "fio" ? "" : `${log}:`}${volumes[volume]}`,
      );
      return ids[volume];
    });
  }

  private async *cover(): AsyncGenerator<RequestBatch> {
    const batch = new RequestBatch(BATCH_REQUESTS);
    const ofClone = ({ number }: Clone): RequestBatch => {
      for (let index = 0; index < batch.count; index++) batch.setSource(index, number);
      return batch;
    };
    const seen = new Set<string>();
    for (const clone of this.clones) {
      for (const { file, start, bytes } of clone.regions) {
        for (let done = 0; done < bytes; done += COVER_BYTES) {
          batch.count = 0;
          batch.push(Op.trim, 0, start + done, Math.min(COVER_BYTES, bytes - done), this.volumeId(file));
          yield ofClone(clone);
        }
      }
      const key = JSON.stringify([clone.log, clone.job.logTarget]);
      if (clone.log === undefined || seen.has(key)) continue;
      seen.add(key);
      const requests = this.readLog(clone);
      try {
        for (;;) {
          batch.count = 0;
          await requests.fill(batch);
          if (batch.count === 0) break;
          yield ofClone(clone);
        }
      } finally {
        await requests.batches.return?.();
      }
    }
  }
}
