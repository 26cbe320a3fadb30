// The requests of a clone that makes its own.
import { Op, type RequestBatch } from "@nandlab/engine";
import type { Random } from "../generators/random.js";
import { bytesOf, type Clone, leastSizeOf, randomOf } from "./clones.js";
import { type Job, sizesOf } from "./job.js";
import type { Sizes } from "./mixes.js";
import { Rates } from "./rates.js";
import { drawShare, type Seeker, seekersOf, visitsEachOnce } from "./seeks.js";

/** A region, and how far the clone has come in it. Both lists are by the codes of `Op`. */
interface Place {
  volume: number;
  start: number;
  bytes: number;
  cursors: Float64Array;
  seekers: Seeker[];
}

/** A request may bring two more: a flush before it, and a write after a trim. */
const MOST_AT_ONCE = 3;
const MOST_DRAWS = 16;

/** A size that fits in `room`, or else the least. */
function drawSize({ least, most, split }: Sizes, room: number, random: Random): number {
  for (let draw = 0; least < most && draw < MOST_DRAWS; draw++) {
    const size = split ? drawShare(split, random) : Math.min(most, least * (1 + random.below(most / least)));
    if (size <= room) return size;
  }
  return least;
}

/** As fio does, it works in passes of `size` bytes: one for each loop, and more while `io_size` is not reached. */
export class OwnRequests {
  /** Whether it has written a random order of blocks a second time. */
  hasRepeatedOrder = false;
  private readonly job: Job;
  private readonly sizes: Sizes[];
  private readonly rates: Rates;
  private readonly isMix: boolean;
  private readonly line: number;
  private readonly passBytes: number;
  private readonly loopBytes: number;
  private random: Random;
  private places: Place[];
  private passes = 1;
  private passEnd: number;
  private sentBytes = 0;
  private sent = 0;
  private unflushedWrites = 0;
  private timeNs = 0;
  private hasEnded = false;

  /** `volumes` has the number of each region's volume. */
  constructor(
    private readonly clone: Clone,
    private readonly volumes: readonly number[],
    private readonly seed: number,
  ) {
    const { job, number, regions } = clone;
    this.job = job;
    this.sizes = [Op.read, Op.write, Op.trim].map((op) => sizesOf(job, op));
    this.rates = new Rates(job, randomOf(seed, job, number, "times"));
    this.isMix = job.ops.length > 1 && job.ops[0] === Op.read;
    this.line = lineOf(job);
    this.random = randomOf(seed, job, number, "requests");
    this.places = this.newPlaces();

    const drawsFreely = job.isRandom && !visitsEachOnce(job);
    const unit = drawsFreely ? 1 : leastSizeOf(job);
    const size = typeof job.size === "number" ? job.size : Infinity;
    const sum = (step: number): number =>
      regions.reduce((total, { bytes }) => total + bytes - (bytes % step), 0);
    this.loopBytes = bytesOf(job.ioSize ?? { percent: 100 }, Math.min(size, sum(1)));
    this.passBytes = Math.max(Math.min(size, sum(unit)), drawsFreely ? this.loopBytes : 0);
    this.passEnd = this.passBytes;
  }

  get shareDone(): number {
    return this.job.isTimeBased ? 0 : this.sentBytes / (this.loopBytes * this.job.loops);
  }

  /** Adds its next requests, or none if it has ended. It sent the last at `nowNs` from its beginning. */
  fill(batch: RequestBatch, nowNs: number): void {
    // With a rate for only one of them, the mix of reads and writes follows the device's pace, request by request.
    const followsDevice = this.isMix && this.rates.limits(Op.read) !== this.rates.limits(Op.write);
    const most = followsDevice ? 1 : batch.capacity - MOST_AT_ONCE;
    const { job } = this;
    const [mostBytes, mostRequests] = job.isTimeBased
      ? [Infinity, job.mostRequests]
      : [this.loopBytes * job.loops, job.mostRequests * job.loops];
    this.timeNs = Math.max(this.timeNs, nowNs);
    while (batch.count < most && !this.hasEnded) {
      const isSpent = this.sentBytes >= mostBytes || this.sent >= mostRequests;
      if (isSpent || (this.sentBytes >= this.passEnd && !job.isTimeBased)) this.endPass(batch, isSpent);
      else this.add(batch);
    }
  }

  private newPlaces(): Place[] {
    return this.clone.regions.map(({ start, bytes }, index) => ({
      volume: this.volumes[index] as number,
      start,
      bytes,
      // A job that goes backwards starts at the end.
      cursors: new Float64Array(3).fill(Math.min(0, this.job.stride)),
      seekers: this.job.isRandom ? seekersOf(this.job, bytes, this.random) : [],
    }));
  }

  private endPass(batch: RequestBatch, isSpent: boolean): void {
    const { job } = this;
    if (job.flushesAtEnd && job.ops.includes(Op.write))
      this.push(batch, Op.flush, this.places[0] as Place, 0, 0);
    const largest = Math.max(...job.ops.map((op) => sizesOf(job, op).most));
    const lacksBytes = job.ioSize !== undefined && this.loopBytes - this.sentBytes >= largest;
    this.hasEnded = isSpent || (this.passes++ >= job.loops && !lacksBytes);
    this.passEnd = this.sentBytes + this.passBytes;
    if (this.hasEnded || !job.repeatsOrder || !visitsEachOnce(job)) return;
    this.random = randomOf(this.seed, job, this.clone.number, "requests");
    this.places = this.newPlaces();
    this.hasRepeatedOrder = job.ops.includes(Op.write);
  }

  private nextPlace(): Place {
    const { places, job } = this;
    if (places.length === 1) return places[0] as Place;
    if (job.fileOrder === "random") return places[this.random.below(places.length)] as Place;
    const turn =
      job.fileOrder === "roundrobin"
        ? this.sent
        : Math.floor((this.sentBytes * places.length) / this.passBytes);
    return places[turn % places.length] as Place;
  }

  private add(batch: RequestBatch): void {
    const { job, random, rates } = this;
    const place = this.nextPlace();
    if (this.unflushedWrites === job.writesPerFlush && job.writesPerFlush > 0) {
      this.push(batch, Op.flush, place, 0, 0);
      this.unflushedWrites = 0;
    }
    let op = job.ops[0] as Op;
    if (this.isMix)
      op = rates.readOrWrite(random.chance(job.readPercent / 100) ? Op.read : Op.write, this.timeNs);

    const sizes = this.sizes[op] as Sizes;
    const randomPercent = job.randomPercent[op as 0];
    const seeks =
      job.isRandom &&
      (job.stride <= 1 || this.sent % job.stride === 0) &&
      (randomPercent === 100 || random.chance(randomPercent / 100));
    const seeker = seeks ? place.seekers[op] : undefined;
    let offset = seeker === undefined ? (place.cursors[op] as number) : seeker.next();
    if (seeker === undefined && offset + sizes.least > place.bytes) offset = 0;
    if (offset < 0) offset = Math.max(0, place.bytes + Math.min(job.stride, -sizes.least));
    let length = drawSize(sizes, place.bytes - offset, random);
    if (seeker?.claim !== undefined) {
      length = Math.max(sizes.least, seeker.claim(offset, length));
      offset = Math.min(offset, place.bytes - length);
    }
    place.cursors[op] = offset + length + (job.isRandom ? 0 : job.stride);

    this.push(batch, op, place, place.start + offset, length);
    if (op === Op.trim && job.ops.length > 1) this.push(batch, Op.write, place, place.start + offset, length);
    this.sent++;
    this.sentBytes += length;
  }

  private push(batch: RequestBatch, op: Op, { volume }: Place, offset: number, length: number): void {
    if (op !== Op.flush) this.timeNs = Math.max(this.timeNs, this.rates.send(op, length));
    batch.push(op, this.timeNs, offset, length, volume, this.line);
    if (op !== Op.write) return;
    this.unflushedWrites++;
    if (this.job.forcesWrites) batch.setHints(batch.count - 1, true, 0);
  }
}

/** The line of the job's heading, or 0 if it is from no file. */
function lineOf({ place }: Job): number {
  return Number(/:(\d+)$/.exec(place)?.[1] ?? 0);
}
