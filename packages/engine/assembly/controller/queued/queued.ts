import { FlatArray, NONE } from "../../collections/flat-array";
import { Cause } from "../../nand/cause";
import { FlashArray } from "../../nand/flash-array";
import { Geometry } from "../../nand/geometry";
import { NOTHING, Ticket } from "../../nand/ticket";
import { later } from "../../nand/timings";
import { Wear } from "../../nand/wear";
import { Settings } from "../../runtime/settings";
import { OrderChecker } from "../../verify/order-checker";
import { Part } from "../../watch/trail";
import { BACKGROUND, DieController, PENDING } from "../controller";
import { RecentCopies } from "./recent-copies";
import { Replies } from "./replies";
import { Scheduler } from "./scheduler";
import { Kind, Priority, Task } from "./tasks";

/** A batch of copies goes in waves from this many pages a die on, where the wait for the slowest die matters little. */
const WAVE_PAGES_A_DIE: u32 = 4;

/**
 * Makes a task of each request and flash operation, for the scheduler to run. A request ends when its reads have,
 * and its data is on flash or in the write cache. Where GC runs in the foreground and there is no write cache,
 * it also waits for the GC that it has started.
 */
export class QueuedController extends DieController {
  private readonly geometry: Geometry;
  private readonly wear: Wear;
  private readonly checker: OrderChecker;
  private readonly scheduler: Scheduler;
  private readonly replies: Replies;
  private readonly copies: RecentCopies;
  /** For each block, its program that is not yet full. */
  private readonly openPrograms: FlatArray<Task | null>;
  private readonly readsGoFirst: bool = Settings.flag("controller.readPriority");
  /** For each block, its last erase on all dies. A paced erase holds up only the programs of its own block. */
  private readonly lastErases: FlatArray<Ticket>;
  private readonly isPaced: bool = Settings.is("controller.gc", "paced");
  private readonly awaitsGc: bool;

  /** A join of every operation since the last erase. */
  private epoch: Task;
  private epochHasWaves: bool = false;
  private request: Task;
  private usesFlash: bool = false;
  private usesCache: bool = false;

  constructor(flash: FlashArray) {
    super();
    const geometry = flash.geometry;
    const cachePages = u32(Settings.number("controller.writeCache") / geometry.pageBytes);
    const checker = new OrderChecker(geometry, flash.wear);
    const replies = new Replies();
    const awaitsGc = cachePages === 0 && !Settings.is("controller.gc", "paced");
    const usesWaves = awaitsGc && !geometry.isPacked && flash.timings.areAlike;
    const scheduler = new Scheduler(flash, cachePages, usesWaves, checker, replies);
    this.geometry = geometry;
    this.wear = flash.wear;
    this.checker = checker;
    this.scheduler = scheduler;
    this.replies = replies;
    this.copies = new RecentCopies(4 * geometry.pagesPerBlock);
    this.openPrograms = FlatArray.create<Task | null>(geometry.physicalBlocks);
    this.lastErases = FlatArray.create<Ticket>(geometry.physicalBlocks);
    this.epoch = scheduler.take(Kind.Join);
    this.request = scheduler.take(Kind.Request);
    this.hasWriteCache = cachePages > 0;
    this.awaitsGc = awaitsGc;
    this.defersEnds = true;
    this.takesRuns = true;
    replies.owner = this;
    replies.watch = flash.watch;
  }

  begin(arrivalNs: f64): void {
    this.scheduler.advance(arrivalNs);
    this.request.notBeforeNs = arrivalNs;
    const trails = this.scheduler.trails;
    if (trails !== null) trails.begin(this.request, arrivalNs);
    this.usesFlash = false;
    this.replies.delayNs = 0;
    this.replies.transferNs = 0;
  }

  end(number: u32): f64 {
    const scheduler = this.scheduler;
    const request = this.request;
    this.waitForRoom();
    scheduler.reserve(1);
    if (request.waiting === 1) {
      // A stall may have let its operations end already.
      const doneNs = this.usesFlash ? later(request.notBeforeNs, scheduler.dies.nowNs) : request.notBeforeNs;
      const endNs = this.replies.send(doneNs);
      const trails = scheduler.trails;
      if (trails !== null && number !== BACKGROUND)
        trails.watch.onEnd(number, trails.settle(request, doneNs), this.replies.delayNs, endNs);
      return endNs;
    }
    this.request = scheduler.take(Kind.Request);
    request.subject = number;
    if (number === BACKGROUND) request.kind = u8(Kind.Join);
    else this.replies.keep(number);
    scheduler.release(request);
    return PENDING;
  }

  nowNs(): f64 {
    return this.request.notBeforeNs;
  }

  holdUntil(timeNs: f64, part: Part): void {
    const trails = this.scheduler.trails;
    if (trails !== null) trails.of(this.request).pass(part, timeNs);
    this.request.notBeforeNs = later(this.request.notBeforeNs, timeNs);
  }

  wait(): f64 {
    const scheduler = this.scheduler;
    this.waitForRoom();
    while (this.request.waiting > 1) scheduler.step();
    const doneNs = later(this.request.notBeforeNs, scheduler.dies.nowNs);
    const trails = scheduler.trails;
    if (trails !== null) trails.settle(this.request, this.hasWriteCache ? doneNs : 0).pass(Part.Link, doneNs);
    this.holdUntil(doneNs + this.replies.delayNs, Part.Controller);
    this.replies.delayNs = 0;
    scheduler.advance(this.request.notBeforeNs);
    return this.request.notBeforeNs;
  }

  addReply(delayNs: f64, transferNs: f64): void {
    this.replies.delayNs = later(this.replies.delayNs, delayNs);
    this.replies.transferNs += transferNs;
  }

  nextEventNs(): f64 {
    return this.scheduler.dies.nextEventNs;
  }

  step(): void {
    this.scheduler.step();
  }

  advance(timeNs: f64): void {
    this.scheduler.advance(timeNs);
  }

  quietNs(limitNs: f64): f64 {
    const dies = this.scheduler.dies;
    while (dies.nextEventNs < limitNs) this.scheduler.step();
    return dies.nextEventNs < Infinity ? Infinity : dies.nowNs;
  }

  checkAllEnded(): void {
    this.scheduler.dies.checkAllEnded();
  }

  cachedBytes(): f64 {
    return f64(this.scheduler.cache.heldPages) * this.geometry.pageBytes;
  }

  holdsInDram(page: u32, isCopy: bool): bool {
    if (!this.isPending(page)) return false;
    const geometry = this.geometry;
    const open = this.openPrograms[geometry.blockOf(page)];
    if (open !== null && geometry.programOf(open.subject) === geometry.programOf(page)) return true;
    return this.hasWriteCache && !isCopy && this.copies.find(page) === null;
  }

  read(page: u32, sectors: u32, after: Ticket, isCopy: bool): Ticket {
    const scheduler = this.scheduler;
    scheduler.reserve(2);
    const read = scheduler.take(Kind.Read);
    read.amount = sectors;
    scheduler.waitFor(read, after);
    if (isCopy)
      read.priority = u8(this.isPaced && !this.isPending(page) ? Priority.Middle : Priority.InOrder);
    else read.priority = u8(this.readsGoFirst ? Priority.High : Priority.InOrder);
    if (read.priority === Priority.High && this.isPending(page)) this.readPending(read, page, after);
    else this.issue(read, page, this.epoch);
    return this.launch(read, !isCopy || this.awaitsGc);
  }

  extend(ticket: Ticket, page: u32, sectors: u32): Ticket {
    const read = Task.of(ticket);
    if (read === null || !this.scheduler.dies.isUnsent(read)) return NOTHING;
    if (this.geometry.programOf(read.subject) !== this.geometry.programOf(page)) return NOTHING;
    read.amount += sectors;
    return ticket;
  }

  stage(page: u32, after: Ticket, source: u32): void {
    const scheduler = this.scheduler;
    const block = this.geometry.blockOf(page);
    scheduler.reserve(4);
    if (this.openPrograms[block] === null) this.open(page, block);
    const program = this.openPrograms[block] as Task;
    scheduler.waitFor(program, after);
    this.recordCopy(page, source);
    if (CHECKED) this.checker.onStage(page, source);
    const trails = scheduler.trails;
    if (trails !== null) trails.onStage(program, source !== NONE, this.geometry.unitsPerProgram);
    if (source !== NONE) return;
    program.notBeforeNs = later(program.notBeforeNs, this.request.notBeforeNs);
    program.amount++;
    if (!this.hasWriteCache) return;
    scheduler.cache.add();
    this.usesCache = true;
  }

  noteCopies(sources: FlatArray<u32>, index: u32, first: u32, pages: u32): void {
    const epoch = this.epochFor(sources[index]);
    for (let at: u32 = 0; at < pages; at++) {
      this.copies.record(first + at, sources[index + at], epoch);
      if (CHECKED) this.checker.onStage(first + at, sources[index + at]);
    }
  }

  program(page: u32): void {
    const block = this.geometry.blockOf(page);
    const program = this.openPrograms[block] as Task;
    const isHosts = program.amount > 0;
    this.openPrograms[block] = null;
    if (!this.hasWriteCache) program.amount = 0;
    else if (isHosts) this.scheduler.waitForRoom(program);
    if (CHECKED) this.checker.onFull(page);
    this.issue(program, page, this.epoch);
    this.launch(program, this.awaitsGc || (isHosts && !this.hasWriteCache));
  }

  copyTogether(sources: FlatArray<u32>, targets: FlatArray<u32>, count: u32, after: Ticket): bool {
    if (!this.scheduler.waves.areUsed || count < WAVE_PAGES_A_DIE * this.geometry.dies) return false;
    const scheduler = this.scheduler;
    const waves = scheduler.waves;
    scheduler.reserveWaves(3, 2);
    for (let index: u32 = 0; index < count; index++) this.recordCopy(targets[index], sources[index]);
    for (let index: u32 = 0; CHECKED && index < count; index++) {
      this.checker.onStage(targets[index], sources[index]);
      this.checker.onFull(targets[index]);
    }
    const reads = this.takeWave(Kind.Read);
    waves.pushReads(reads, sources, count);
    this.launchWave(reads, NOTHING);
    const programs = waves.pushPrograms(this.takeWave(Kind.Program), targets, count);
    for (let index = programs.firstRun; index < programs.endRun; index++)
      scheduler.pendingPrograms.add(waves.runs[index].page, waves.runs[index].count);
    this.launchWave(programs.task, after);
    this.epochHasWaves = true;
    return true;
  }

  erase(block: u32): void {
    const scheduler = this.scheduler;
    const dies = this.geometry.dies;
    scheduler.reserveWaves(2 * dies + 2, u32(this.epochHasWaves));
    if (CHECKED) this.checker.onEraseIssued(block);
    const before = this.epoch;
    this.epoch = scheduler.take(Kind.Join);
    if (this.epochHasWaves) {
      const erases = this.takeWave(Kind.Erase);
      scheduler.waves.pushErases(erases);
      erases.subject = block;
      this.launchWave(erases, this.whatErasesAwait(before));
    } else {
      this.eraseEach(block, this.whatErasesAwait(before));
    }
    this.epochHasWaves = false;
    scheduler.release(before);
  }

  both(one: Ticket, other: Ticket): Ticket {
    const scheduler = this.scheduler;
    scheduler.reserve(3);
    if (Task.of(one) === null) return other;
    if (Task.of(other) === null) return one;
    const join = scheduler.take(Kind.Join);
    scheduler.waitFor(join, one);
    scheduler.waitFor(join, other);
    scheduler.release(join);
    return join.ticket;
  }

  /** Whether a page's program has yet to end. */
  protected isPending(page: u32): bool {
    return this.scheduler.pendingPrograms.has(page);
  }

  protected whatErasesAwait(epoch: Task): Ticket {
    return epoch.ticket;
  }

  /**
   * A page that GC is moving is read where it was, as a drive's map names that place until the copy is
   * programmed, and the erase waits for the read. Any other waits behind its program.
   */
  private readPending(read: Task, page: u32, after: Ticket): void {
    const copy = this.copies.find(page);
    const epoch = copy !== null ? Task.of(copy.epoch) : null;
    // An erase must not wait for a read that in turn waits for something behind the erase.
    const lookup = Task.of(after);
    const isFree =
      lookup === null ||
      (lookup.kind === Kind.Read && lookup.priority === Priority.High && lookup.waiting === 0);
    if (copy !== null && epoch !== null && isFree) {
      this.issue(read, copy.source, epoch);
      if (CHECKED) read.generation = this.checker.generationOfSource(page);
      return;
    }
    read.priority = u8(Priority.InOrder);
    this.issue(read, page, this.epoch);
  }

  @inline private recordCopy(target: u32, source: u32): void {
    this.copies.record(target, source, source !== NONE ? this.epochFor(source) : NOTHING);
  }

  /** Whether the source is on flash is asked now: later, its place may await the program of other data. */
  @inline private epochFor(source: u32): Ticket {
    return this.isPending(source) ? NOTHING : this.epoch.ticket;
  }

  private eraseEach(block: u32, after: Ticket): void {
    const scheduler = this.scheduler;
    const erased = scheduler.take(Kind.Join);
    this.lastErases[block] = erased.ticket;
    for (let die: u32 = 0; die < this.geometry.dies; die++) {
      const erase = scheduler.take(Kind.Erase);
      erase.subject = block;
      erase.die = u16(die);
      erase.priority = u8(this.isPaced ? Priority.Middle : Priority.InOrder);
      scheduler.waitFor(erased, erase.ticket);
      this.addTo(this.epoch, erase);
      scheduler.waitFor(erase, after);
      this.launch(erase, this.awaitsGc);
    }
    scheduler.release(erased);
  }

  private takeWave(kind: Kind): Task {
    const wave = this.scheduler.take(kind);
    wave.priority = u8(Priority.Wave);
    wave.amount = this.geometry.sectorsPerPage;
    return wave;
  }

  private launchWave(wave: Task, after: Ticket): void {
    this.addTo(this.epoch, wave);
    this.scheduler.waitFor(wave, after);
    this.launch(wave, true);
  }

  @inline private open(page: u32, block: u32): void {
    const program = this.scheduler.take(Kind.Program);
    program.subject = page;
    program.amount = 0;
    program.cause = Cause.Host;
    program.notBeforeNs = 0;
    program.priority = u8(Priority.InOrder);
    if (this.isPaced) this.scheduler.waitFor(program, this.lastErases[block]);
    this.openPrograms[block] = program;
    this.scheduler.pendingPrograms.add(page, 1);
  }

  @inline private issue(operation: Task, page: u32, epoch: Task): void {
    operation.subject = page;
    operation.die = u16(this.geometry.dieOf(page));
    if (CHECKED || operation.kind === Kind.Program)
      operation.generation = this.wear.lifetime[this.geometry.blockOf(page)];
    this.addTo(epoch, operation);
  }

  @inline private addTo(epoch: Task, operation: Task): void {
    operation.epoch = epoch;
    epoch.waiting++;
  }

  @inline private launch(operation: Task, isAwaited: bool): Ticket {
    const trails = this.scheduler.trails;
    if (trails !== null) trails.onLaunch(operation);
    if (isAwaited) {
      operation.request = this.request;
      this.request.waiting++;
      this.usesFlash = true;
    }
    if (operation.priority === Priority.InOrder) this.scheduler.dies.enqueue(operation);
    this.scheduler.release(operation);
    return operation.ticket;
  }

  @inline private waitForRoom(): void {
    if (!this.usesCache) return;
    this.usesCache = false;
    this.usesFlash = true;
    this.scheduler.reserve(1);
    this.scheduler.waitForRoom(this.request);
  }
}
