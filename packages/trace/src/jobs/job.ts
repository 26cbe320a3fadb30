// What a job of fio asks for, from its options. A job is plain data, which crosses threads.
import { clip, formatCount, suggest } from "@nandlab/config";
import { MAX_JOBS, MAX_JOBS_DEPTH, Op } from "@nandlab/engine";
import { TraceError } from "../errors.js";
import { type Distribution, readBlockSize, readBlockSplit, readDistributions, type Sizes } from "./mixes.js";
import {
  ALIASES,
  HARMLESS,
  QUEUED_ENGINES,
  REFUSED,
  SYNCHRONOUS_ENGINES,
  UNCACHED_ENGINES,
} from "./other-options.js";
import type { JobOption, JobSection } from "./sections.js";
import { type Amount, type ByOp, Value } from "./value.js";

/** Each may follow "rand". */
const PATTERNS = {
  read: [Op.read],
  write: [Op.write],
  trim: [Op.trim],
  rw: [Op.read, Op.write],
  trimwrite: [Op.trim, Op.write],
};

function defaultsOf({ name, place }: JobSection) {
  const unset = <Type>(): Type | undefined => undefined;
  const thrice = <Item>(item: Item): ByOp<Item> => [item, item, item];
  return {
    name,
    place,
    /** Where each option was last set. */
    places: {} as Record<string, string>,
    ops: PATTERNS.read as readonly Op[],
    isRandom: false,
    /** What follows a colon in `rw`: the requests from one seek to the next, or the bytes to skip, or go back, after each. */
    stride: 0,
    readPercent: 50,
    randomPercent: thrice(100),
    blockSize: thrice(4096),
    blockRange: thrice(unset<Sizes>()),
    blockSplit: thrice(unset<Sizes>()),
    alignment: thrice(unset<number>()),
    distributions: thrice<Distribution>({ kind: "random" }),
    hasRandomMap: true,
    /** It visits each block once, even with no map. */
    isLfsr: false,
    repeatsOrder: true,
    seed: 0,
    filenames: [] as string[],
    directories: [] as string[],
    filenameFormat: "$jobname.$jobnum.$filenum",
    fileCount: 1,
    fileOrder: "roundrobin" as "roundrobin" | "random" | "sequential",
    fileSize: unset<number>(),
    size: unset<Amount>(),
    ioSize: unset<Amount>(),
    mostRequests: Infinity,
    loops: 1,
    offset: 0 as Amount,
    offsetIncrement: 0 as Amount,
    offsetAlignment: 0,
    clones: 1,
    engine: "psync",
    isDirect: false,
    depth: 1,
    bytesPerSecond: thrice(0),
    iops: thrice(0),
    isPoisson: false,
    thinkNs: 0,
    runtimeNs: Infinity,
    isTimeBased: false,
    rampNs: 0,
    delayNs: [0, 0] as [least: number, most: number],
    waitsForEarlier: false,
    endsOthers: false,
    writesPerFlush: 0,
    flushesAtEnd: false,
    forcesWrites: false,
    hasChecksums: false,
    readsBack: true,
    /** The traces of `read_iolog`, one a clone or one for all. */
    logs: [] as string[],
    ignoresLogClock: false,
    logSpeedPercent: 100,
    logTarget: unset<string>(),
  };
}

export type Job = ReturnType<typeof defaultsOf>;

function readPattern(value: Value): Partial<Job> {
  const [word, stride] = value.split(/:(.*)/s) as [Value, Value?];
  const kinds = Object.keys(PATTERNS);
  const pattern = word.choice([...kinds, "readwrite", ...kinds.map((kind) => `rand${kind}`)]);
  const kind = pattern.replace(/^rand/, "").replace("readwrite", "rw") as keyof typeof PATTERNS;
  const isRandom = pattern.startsWith("rand");
  const goesBack = !isRandom && stride?.text.startsWith("-");
  const amount = (goesBack ? stride?.part(stride.text.slice(1)) : stride)?.whole() ?? 0;
  return { ops: PATTERNS[kind], isRandom, stride: goesBack ? -amount : amount };
}

function readEngine(value: Value): string {
  // SPDK's engines are plugins, which are often named by their path.
  if (/spdk[^/]*$/.test(value.text)) return "spdk";
  return value
    .part(value.text.replace(/^aio$/, "libaio"))
    .choice([...SYNCHRONOUS_ENGINES, ...QUEUED_ENGINES, ...UNCACHED_ENGINES]);
}

function readFileSize(value: Value): number | undefined {
  const [least, most] = value.range((end) => end.whole());
  return least === most
    ? least || undefined
    : value.fail("draws each file's size, which is not simulated. Give one size.");
}

/** What each option that shapes the load sets. Those with a value for each operation change the job in place. */
// biome-ignore lint/suspicious/noConfusingVoidType: a reader returns its changes, or makes them itself
const READERS: Readonly<Record<string, (value: Value, job: Job) => Partial<Job> | void>> = {
  name: (value) => ({ name: value.name() }),
  rw: readPattern,
  rwmixread: (value) => ({ readPercent: value.whole(0, 100) }),
  rwmixwrite: (value) => ({ readPercent: 100 - value.whole(0, 100) }),
  percentage_random: (value, job) => value.setByOp(job.randomPercent, (part) => part.whole(0, 100)),
  bs: (value, job) => value.setByOp(job.blockSize, readBlockSize),
  bsrange: (value, job) =>
    value.setByOp(
      job.blockRange,
      (part) => {
        const [least, most] = part.range(readBlockSize);
        return { least, most };
      },
      /[,/]/,
    ),
  bssplit: (value, job) => value.setByOp(job.blockSplit, readBlockSplit),
  ba: (value, job) => value.setByOp(job.alignment, (part) => part.whole(1)),
  random_distribution: (value) => ({ distributions: readDistributions(value) }),
  norandommap: (value) => ({ hasRandomMap: !value.flag() }),
  random_generator: (value) => ({ isLfsr: value.choice(["tausworthe", "tausworthe64", "lfsr"]) === "lfsr" }),
  randrepeat: (value) => ({ repeatsOrder: value.flag() }),
  randseed: (value) => ({ seed: value.whole(0, Infinity) % 2 ** 32 }),
  filename: (value) => ({ filenames: value.names() }),
  directory: (value) => ({ directories: value.text === "" ? [] : value.names() }),
  filename_format: (value) => ({ filenameFormat: value.name() }),
  nrfiles: (value) => ({ fileCount: value.whole(1, 65_536) }),
  file_service_type: (value) => ({ fileOrder: value.choice(["roundrobin", "random", "sequential"]) }),
  filesize: (value) => ({ fileSize: readFileSize(value) }),
  size: (value) => ({ size: value.amount() || undefined }),
  io_size: (value) => ({ ioSize: value.amount(Infinity) || undefined }),
  number_ios: (value) => ({ mostRequests: value.whole() || Infinity }),
  loops: (value) => ({ loops: value.whole() || 1 }),
  offset: (value) => ({ offset: value.amount() }),
  offset_increment: (value) => ({ offsetIncrement: value.amount() }),
  offset_align: (value) => ({ offsetAlignment: value.whole() }),
  numjobs: (value) => ({ clones: value.whole(1) }),
  ioengine: (value) => ({ engine: readEngine(value) }),
  direct: (value) => ({ isDirect: value.flag() }),
  buffered: (value) => ({ isDirect: !value.flag() }),
  iodepth: (value) => ({ depth: value.whole(1) }),
  rate: (value, job) => value.setByOp(job.bytesPerSecond, (part) => part.whole()),
  rate_iops: (value, job) => value.setByOp(job.iops, (part) => part.whole()),
  rate_process: (value) => ({ isPoisson: value.choice(["linear", "poisson"]) === "poisson" }),
  thinktime: (value) => ({ thinkNs: value.timeNs("us") }),
  runtime: (value) => ({ runtimeNs: value.timeNs("s") || Infinity }),
  time_based: (value) => ({ isTimeBased: value.flag() }),
  ramp_time: (value) => ({ rampNs: value.timeNs("s") }),
  startdelay: (value) => ({ delayNs: value.range((end) => end.timeNs("s")) }),
  stonewall: (value) => ({ waitsForEarlier: value.flag() }),
  exitall: (value) => ({ endsOthers: value.flag() }),
  fsync: (value) => ({ writesPerFlush: value.whole() }),
  fdatasync: (value) => ({ writesPerFlush: value.whole() }),
  end_fsync: (value) => ({ flushesAtEnd: value.flag() }),
  sync: (value) => ({
    forcesWrites: !["0", "none"].includes(value.choice(["0", "1", "", "none", "sync", "dsync"])),
  }),
  writefua: (value) => ({ forcesWrites: value.flag() }),
  verify: (value) => ({ hasChecksums: !["0", "none"].includes(value.name()) }),
  do_verify: (value) => ({ readsBack: value.flag() }),
  read_iolog: (value) => ({ logs: value.text.startsWith("gen:") ? [value.text] : value.names() }),
  replay_no_stall: (value) => ({ ignoresLogClock: value.flag() }),
  replay_time_scale: (value) => ({ logSpeedPercent: value.whole(1) }),
  replay_redirect: (value) => ({ logTarget: value.name() }),
};

/** An error at the line of the first of these options that the job has, or else at its heading. */
export function jobError(job: Job, options: readonly string[], problem: string): TraceError {
  const place = options.map((option) => job.places[option]).find(Boolean) ?? job.place;
  return new TraceError(`${place}: job ${clip(job.name)} ${problem}`);
}

export function sizesOf(job: Job, op: Op): Sizes {
  const size = job.blockSize[op as 0];
  return job.blockSplit[op as 0] ?? job.blockRange[op as 0] ?? { least: size, most: size };
}

function refuseUnknown({ name, place }: JobOption): never {
  const guess = suggest(name, [...Object.keys(READERS), ...ALIASES.keys(), ...HARMLESS, ...REFUSED.keys()]);
  const remedy = guess.startsWith("Did") ? guess : "Leave it out. docs/job-files.md lists the options.";
  throw new TraceError(`${place}: there is no option ${clip(name)}. ${remedy}`);
}

function jobOf(section: JobSection): Job {
  const job = defaultsOf(section);
  const base = section.options.findLast(({ name }) => name === "kb_base");
  const kilo = base === undefined ? 1024 : Number(new Value(base, 1024).choice(["1000", "1024"]));
  const last = new Map<string, Value>();
  for (const option of section.options) {
    const name = ALIASES.get(option.name) ?? option.name;
    const value = new Value(option, kilo);
    if (Object.hasOwn(READERS, name)) Object.assign(job, READERS[name]?.(value, job));
    else if (!HARMLESS.has(name) && !REFUSED.has(name)) refuseUnknown(option);
    last.set(name, value);
    job.places[name] = option.place;
  }
  for (const [name, value] of last) {
    const refusal = REFUSED.get(name);
    if (refusal !== undefined && !refusal.off.includes(value.text))
      value.fail(`shapes the load in a way that is not simulated. ${refusal.remedy}.`);
  }
  // fio waits for every request to end before it thinks.
  if (SYNCHRONOUS_ENGINES.includes(job.engine) || job.thinkNs > 0) job.depth = 1;
  if (job.ops.length > 1 && job.ops[0] === Op.read && job.readPercent % 100 === 0)
    job.ops = [job.readPercent === 0 ? Op.write : Op.read];
  checkJob(job);
  return job;
}

function checkJob(job: Job): void {
  if (job.isTimeBased && job.runtimeNs === Infinity)
    throw jobError(
      job,
      ["time_based"],
      "is time_based with no runtime, so it has no end. Add one, such as runtime=10s.",
    );
  if (job.hasChecksums && job.readsBack && job.ops.includes(Op.write) && !job.isTimeBased)
    throw jobError(
      job,
      ["verify"],
      "would verify by reading its writes back, which is not simulated. Add do_verify=0.",
    );
  if (job.logs.length > 1 && job.logs.length < job.clones)
    throw jobError(
      job,
      ["read_iolog"],
      `has ${job.clones} clones, and read_iolog names ${job.logs.length} traces. Name one for each, or one for all.`,
    );
}

/** The jobs that run together, from one stonewall to the next. */
export function phasesOf(jobs: readonly Job[]): Job[][] {
  const phases: Job[][] = [];
  for (const job of jobs) {
    if (job.waitsForEarlier || phases.length === 0) phases.push([]);
    phases.at(-1)?.push(job);
  }
  return phases;
}

function checkPhase(phase: readonly Job[]): void {
  const ends = phase.flatMap((job) =>
    job.delayNs.map((delayNs) =>
      job.isTimeBased && job.logs.length === 0 ? delayNs + job.rampNs + job.runtimeNs : Number.NaN,
    ),
  );
  const endTogether = ends.every((endNs) => endNs === ends[0]);
  let depth = 0;
  for (const job of phase) {
    depth += job.depth * job.clones;
    if (depth > MAX_JOBS_DEPTH) {
      const problem = `brings the requests in flight to ${formatCount(depth)}, and the limit is ${formatCount(MAX_JOBS_DEPTH)}.`;
      throw jobError(job, ["iodepth"], `${problem} Lower iodepth or numjobs.`);
    }
    if (job.endsOthers && !endTogether && (phase.length > 1 || job.clones > 1))
      throw jobError(
        job,
        ["exitall"],
        "would end the others by exitall, which is not simulated. Give them all one runtime, with time_based.",
      );
  }
}

/** Throws a TraceError that names the place of the first option that cannot be run. */
export function jobsOf(sections: readonly JobSection[]): Job[] {
  const jobs = sections.map(jobOf);
  let clones = 0;
  for (const job of jobs) {
    clones += job.clones;
    if (clones > MAX_JOBS) {
      const problem = `brings the jobs and their clones to ${formatCount(clones)}, and the limit is ${formatCount(MAX_JOBS)}.`;
      throw jobError(job, ["numjobs"], `${problem} Lower numjobs, and raise iodepth instead.`);
    }
  }
  for (const phase of phasesOf(jobs)) checkPhase(phase);
  return jobs;
}
