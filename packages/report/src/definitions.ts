// What each figure is called and what it means. The terminal, the report and the playground all take their words from here.
import type { CAUSES } from "@nandlab/simulator";

export interface Term {
  name: string;
  /** For the terminal's narrow columns. */
  short?: string;
  definition: string;
}

export type Cause = (typeof CAUSES)[number];

function term(name: string, definition: string, short?: string): Term {
  return { name, definition, short };
}

const AT_TRACES_PACE =
  "This is the trace's own rate, unless the drive falls behind. Set replay.queueDepth to measure the drive's.";

export const TERMS = {
  writeAmplification: term(
    "Write amplification",
    "Bytes written to flash for each byte that the host wrote. 1 is ideal, and only a cache gets below it.",
    "write amp",
  ),
  iops: term("IOPS", "Requests completed a second."),
  throughput: term("Throughput", "Bytes read and written a second."),
  pacedIops: term("IOPS at the trace's pace", `Requests a second. ${AT_TRACES_PACE}`),
  pacedThroughput: term("Throughput at the trace's pace", `Bytes a second. ${AT_TRACES_PACE}`),
  mean: term("Mean latency", "The average time from a request's arrival to its end.", "mean"),
  p50: term("Median latency", "Half of the requests took no longer than this.", "p50"),
  p99: term("p99 latency", "99 of 100 requests took no longer than this.", "p99"),
  p999: term("p99.9 latency", "999 of 1,000 requests took no longer than this.", "p99.9"),
  p9999: term("p99.99 latency", "9,999 of 10,000 requests took no longer than this.", "p99.99"),
  max: term("Longest latency", "The time that the slowest request took.", "max"),
  readMean: term("Read mean", "The average time from a read's arrival to its end."),
  writeMean: term("Write mean", "The average time from a write's arrival to its end."),
  readP99: term("Read p99", "99 of 100 reads took no longer than this."),
  writeP99: term("Write p99", "99 of 100 writes took no longer than this."),
  programs: term("Programs", "Pages written to flash. A page is the least that flash can write."),
  validPages: term("Valid pages", "Pages whose data the host has neither overwritten nor trimmed."),
  spare: term("Spare", "The flash that the drive has beyond its capacity: its over-provisioning."),
  die: term("Die", "A flash chip. It does one operation at a time, and dies work side by side."),
  erases: term("Erases", "Blocks erased. Flash must erase a whole block before it writes there again."),
  wear: term("Wear", "How often a block was erased. A block survives only so many erases."),
  maxWear: term("Highest wear", "The erases of the most-worn block, which is the first to fail.", "max wear"),
  slcWear: term(
    "Highest SLC wear",
    "The most erases of one block as SLC cache. The other wear counts only dense use, and the lifetime counts both.",
    "SLC wear",
  ),
  slcShare: term(
    "Writes into SLC",
    "The share of the written pages that went into the SLC cache: fast blocks of one bit a cell. The others are dense.",
    "into SLC",
  ),
  slcFill: term(
    "SLC cache fill",
    "The bytes that the SLC cache has taken and not yet folded into dense blocks.",
  ),
  lifetime: term(
    "Lifetime",
    "The bytes that the host can write until a block wears out, or the years that this takes at the run's rate.",
  ),
  flashBusy: term(
    "Flash busy",
    "The time of all reads, programs, erases and transfers, summed over the dies.",
  ),
  mappingHits: term(
    "Mapping hit ratio",
    "The share of address look-ups that the FTL's cache answered, with no read of flash.",
    "map hits",
  ),
  bufferHits: term(
    "Buffer hit ratio",
    "The share of page reads and writes that found their page in the drive's buffer.",
    "buffer hits",
  ),
  hostHits: term(
    "Host cache hit ratio",
    "The share of requests that found their data in the host's cache.",
    "host hits",
  ),
  mappingShare: term(
    "Mapping share of DRAM",
    "The map's mean share of the DRAM that it splits with the buffer.",
  ),
  writeCommands: term("Write commands", "The writes that reached the drive, after any cache in the host."),
  requests: term("Requests", "The requests that were measured, after any warm-up."),
  written: term("Written", "The bytes that the host wrote."),
  read: term("Read", "The bytes that the host read."),
  job: term("Job", "A job of the job file, with its clones summed."),
  volume: term("Volume", "A disk that the trace names. Its rate is over the whole run, at the run's pace."),
  file: term("File", "One of the trace's files. Its rate is over the whole run, at the run's pace."),
  stream: term("Stream", "A class of writes that the placement keeps in blocks of its own."),
  pagesWritten: term("Pages written", "The pages that writes put into the stream."),
  pagesMoved: term("Pages moved in", "The pages that GC and wear levelling copied into the stream."),
  victims: term("Victims", "The stream's blocks that GC reclaimed."),
  victimValidShare: term("Valid share of victims", "The share of those blocks' pages that GC had to copy."),
  explained: term("Which requests", "All reads or all writes, as a mean, or only the slowest 1% of them."),
  latency: term("Latency", "The mean time from arrival to end. Its parts add up to it."),
  run: term(
    "Run",
    "One replay of a trace with one choice of settings. A ! beside its number marks a warning.",
  ),
  trace: term("Trace", "The requests that were replayed."),
  seeds: term("Seeds", "How many runs, alike but for their random choices, the row is the mean of."),
} satisfies Record<string, Term>;

/** Why flash is read, programmed or erased. */
export const CAUSE_TERMS: Record<Cause, Term> = {
  host: term("Host", "The host's own data."),
  partialWrite: term(
    "Small writes",
    "The rest of each page that a small or unaligned write covers only in part. Flash programs whole pages.",
  ),
  gc: term("Garbage collection", "Copying the valid pages out of a block, so that it can be erased: GC."),
  wearLeveling: term("Wear levelling", "Moving data that never changes, so that its blocks share the wear."),
  fold: term(
    "Folding",
    "Moving data out of the fast SLC cache into dense blocks, which hold more bits a cell.",
  ),
  translation: term("Translation", "The pages in which an FTL keeps its map on flash."),
  merge: term("Merge", "Rewriting a block in order, as an FTL that maps whole blocks must."),
  padding: term("Padding", "Pages that only fill up a buffer's block, or a program that was not full."),
};

/** As the terminal writes it. An abbreviation keeps its capitals. */
export function shortName({ name, short }: Omit<Term, "definition">): string {
  return short ?? name.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}

/** Where the terminal has no room for definitions, it points to them. */
export const WHERE_DEFINED = 'For what each figure means, run "nandlab list figures".';

export const RATE_LEFT_OUT =
  "A run on the trace's clock shows no IOPS, as they are the trace's own rate. Set replay.queueDepth to measure the drive's.";
