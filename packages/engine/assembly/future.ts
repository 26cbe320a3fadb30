import { FlatArray } from "./collections/flat-array";
import { failSettings, isRecording, readTape, tapeChunks, writeTape } from "./runtime/loader";

/** The wait for a page that is not used again. It is longer than any other. */
export const NEVER: u32 = u32.MAX_VALUE;
/** The uses that pass between the engine and a tape at once. */
const CHUNK: u32 = 16384;

/** What a future is of. Each has a tape, outside the engine's memory. */
export const enum Uses {
  Writes,
  /** In a cache with an eviction policy. Only one of a run's caches may foresee its own. */
  Lookups,
}

const futures: Future[] = [];

/**
 * When each logical page is next used. The same stack runs twice. The first run records the page of each use on a
 * tape, and knows nothing of what is to come. The second begins with a pass from the tape's end, which replaces
 * each page with the time of its next use. Time counts uses, from 1.
 */
@final
export class Future {
  readonly isKnown: bool = !isRecording();
  private now: u32 = 0;
  /** Zero for never, so that the pages that are left alone cost no memory. */
  private readonly nextUse: FlatArray<u32>;
  /** The part of the tape that `now` is in. */
  private readonly chunk: FlatArray<u32> = FlatArray.create<u32>(CHUNK);
  private length: u32 = 0;

  constructor(
    private readonly uses: Uses,
    logicalPages: u32,
  ) {
    this.nextUse = FlatArray.create<u32>(isRecording() ? 0 : logicalPages);
    if (this.isKnown) this.passBackward();
    futures.push(this);
  }

  @inline use(page: u32): void {
    if (!this.isKnown) this.record(page);
    // What follows the tape's end is the checked build's audit.
    else if (this.now < this.length) this.play(page);
  }

  /** The time of the page's next use, or NEVER. */
  @inline timeOf(page: u32): u32 {
    const time = this.isKnown ? this.nextUse[page] : 0;
    return select<u32>(NEVER, time, time === 0);
  }

  /** The uses from now until the page's next. If there is none, more than any run has. */
  @inline waitFor(page: u32): u32 {
    return this.timeOf(page) - this.now;
  }

  endRecording(): void {
    if (!this.isKnown) writeTape(this.uses, this.now / CHUNK, this.chunk.addressOf(0), this.now % CHUNK);
  }

  @inline private record(page: u32): void {
    this.chunk[this.now++ % CHUNK] = page;
    if (this.now % CHUNK === 0) writeTape(this.uses, this.now / CHUNK - 1, this.chunk.addressOf(0), CHUNK);
  }

  @inline private play(page: u32): void {
    const index = this.now % CHUNK;
    if (index === 0) readTape(this.uses, this.now / CHUNK, this.chunk.addressOf(0));
    if (this.nextUse[page] !== ++this.now) failToForesee();
    this.nextUse[page] = this.chunk[index];
  }

  /** It leaves each page's first use in `nextUse`. */
  private passBackward(): void {
    const chunk = this.chunk;
    const nextUse = this.nextUse;
    for (let number = tapeChunks(this.uses); number-- > 0; ) {
      const count = readTape(this.uses, number, chunk.addressOf(0));
      for (let index = count; index-- > 0; ) {
        const page = chunk[index];
        chunk[index] = nextUse[page];
        nextUse[page] = number * CHUNK + index + 1;
      }
      writeTape(this.uses, number, chunk.addressOf(0), count);
      this.length += count;
    }
  }
}

export function needsFuture(): bool {
  return futures.length > 0;
}

function failToForesee(): void {
  failSettings(
    "With these settings, what reaches the FTL depends on the policy that is to foresee it. Leave out " +
      "replay.queueDepth or the caches above the FTL, or choose a policy that needs no future.",
    false,
  );
}

/** Puts the last uses of a first run on the tapes. */
export function endRecordings(): void {
  for (let index = 0; index < futures.length; index++) futures[index].endRecording();
}
