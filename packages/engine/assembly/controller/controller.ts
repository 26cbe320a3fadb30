import { FlatArray } from "../collections/flat-array";
import { Ticket } from "../nand/ticket";
import { Part } from "../watch/trail";

/** What `end` returns for a request whose end is not yet known. */
export const PENDING: f64 = -1;

/** Requests are numbered in a ring of this size, so no more can be in flight. */
export const MAX_IN_FLIGHT: u32 = 1 << 17;
/** The number of work that no request waits for. */
export const BACKGROUND: u32 = MAX_IN_FLIGHT;

/** Hears of the requests that end after `Controller.end` has returned. */
export abstract class EndListener {
  abstract onEnd(request: u32, endNs: f64): void;
}

/**
 * Keeps a request's time, in whole nanoseconds. The replayer brackets each request with `begin` and `end`, and
 * between them the link says what crosses it.
 */
export abstract class Controller {
  hasWriteCache: bool = false;
  /** Whether `end` may return PENDING. */
  defersEnds: bool = false;
  listener: EndListener | null = null;

  /** Starts a request, or work in the background, at this time. */
  abstract begin(arrivalNs: f64): void;

  /** Returns when the request ends, or PENDING, and then tells the listener later under this number. */
  abstract end(request: u32): f64;

  /** The earliest that the request's next program can start. */
  abstract nowNs(): f64;

  /** The request's data has not all arrived before this time, which it spends on this part of its latency. */
  abstract holdUntil(timeNs: f64, part: Part): void;

  /** Waits for all that the request has issued, and returns the time. */
  abstract wait(): f64;

  /** Once its operations have ended, the request takes `delayNs`, and then the link for `transferNs`. */
  abstract addReply(delayNs: f64, transferNs: f64): void;

  /** When something next happens on a die, or Infinity. */
  nextEventNs(): f64 {
    return Infinity;
  }

  /** Lets the next event happen. There must be one. */
  step(): void {}

  /** Lets everything happen that is due by this time. */
  advance(_timeNs: f64): void {}

  /** After `end`: when the dies have done all that was issued. Time passes until then, or until `limitNs` if that is sooner. */
  quietNs(_limitNs: f64): f64 {
    return this.nowNs();
  }

  /** For the checked build, when no event is left. */
  checkAllEnded(): void {}

  /** The data in the write cache. */
  cachedBytes(): f64 {
    return 0;
  }
}

/** A controller that times each operation on its own die and channel, as the packer hands it over. */
export abstract class DieController extends Controller {
  /** Whether a read that was just issued can be extended by many pages at once, and `noteCopies` is enough to stage copies. */
  takesRuns: bool = false;

  /** So many pages from `first` on, copies of one row's `sources` from `index` on, join the program of the page that is staged next. */
  noteCopies(_sources: FlatArray<u32>, _index: u32, _first: u32, _pages: u32): void {}

  /** Whether a page is in a program that is not yet full, or for the host also in the write cache. */
  abstract holdsInDram(page: u32, isCopy: bool): bool;

  abstract read(page: u32, sectors: u32, after: Ticket, isCopy: bool): Ticket;

  /** Adds a page to a read that senses it anyway. Returns the ticket for both, or NOTHING if it is too late. */
  abstract extend(read: Ticket, page: u32, sectors: u32): Ticket;

  /** A page joins its program. `source` is the page that it is a copy of, or NONE. */
  abstract stage(page: u32, after: Ticket, source: u32): void;

  /** The program that ends with this page is full. */
  abstract program(page: u32): void;

  /** May take the first `count` of these copies as one job, whose programs wait for `after`. Returns whether it has. */
  copyTogether(_sources: FlatArray<u32>, _targets: FlatArray<u32>, _count: u32, _after: Ticket): bool {
    return false;
  }

  /** Erases a block on every die, after all operations so far. */
  abstract erase(block: u32): void;

  /** A ticket that stands for two. */
  abstract both(one: Ticket, other: Ticket): Ticket;
}
