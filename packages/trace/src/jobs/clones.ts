// Each clone of each job: when it runs, and the parts of files that it works on. No file is opened, as files are volumes.
import { formatSize } from "@nandlab/config";
import type { JobPace } from "@nandlab/engine";
import { Random } from "../generators/random.js";
import { MAX_OFFSET } from "../request.js";
import { type Job, jobError, phasesOf, sizesOf } from "./job.js";
import type { Amount } from "./value.js";

export interface Region {
  file: string;
  start: number;
  bytes: number;
}

export interface Clone {
  job: Job;
  /** Its place among all clones of all jobs. */
  number: number;
  pace: JobPace;
  /** It replays this trace, and then has no regions; or makes requests of its own. */
  log?: string;
  regions: Region[];
}

/** Each clone has a stream of random numbers for each use. */
const USES = ["delay", "requests", "times"] as const;

export function randomOf(seed: number, job: Job, number: number, use: (typeof USES)[number]): Random {
  return new Random(seed ^ Math.imul(job.seed, 0x9e3779b1), number * USES.length + USES.indexOf(use));
}

export function bytesOf(amount: Amount, whole: number): number {
  return typeof amount === "number" ? amount : Math.floor((whole * amount.percent) / 100);
}

export function leastSizeOf(job: Job): number {
  return Math.min(...job.ops.map((op) => sizesOf(job, op).least));
}

function filesOf(job: Job, clone: number): string[] {
  const { filenames, directories } = job;
  const words = (file: number): Record<string, string | number> => ({
    jobname: job.name,
    jobnum: clone,
    filenum: file,
  });
  const madeUp = (_: unknown, file: number): string =>
    job.filenameFormat.replace(/\$(jobname|jobnum|filenum)/g, (_, word: string) => String(words(file)[word]));
  const names = filenames.length > 0 ? filenames : Array.from({ length: job.fileCount }, madeUp);
  const directory = directories[filenames.length > 0 ? 0 : clone % directories.length];
  return names.map((name) =>
    directory === undefined || name.startsWith("/") ? name : `${directory}/${name}`,
  );
}

/** `sizeOf` is asked only if the job's options leave the size of a file open. */
function regionsOf(job: Job, clone: number, sizeOf: (file: string) => number): Region[] {
  const files = filesOf(job, clone);
  const least = leastSizeOf(job);
  return files.map((file) => {
    const fileBytes = (): number => job.fileSize ?? sizeOf(file);
    const [offset = 0, increment = 0] = [job.offset, job.offsetIncrement].map((amount) =>
      typeof amount === "number" ? amount : bytesOf(amount, fileBytes()),
    );
    const isExact = typeof job.offset === "number" && typeof job.offsetIncrement === "number";
    const alignment = isExact ? 1 : job.offsetAlignment || least;
    const start = Math.ceil((offset + clone * increment) / alignment) * alignment;
    const { size = { percent: 100 } } = job;
    let bytes: number;
    if (typeof size !== "number")
      bytes = Math.floor(Math.min(bytesOf(size, fileBytes()), fileBytes() - start) / least) * least;
    else bytes = job.fileSize === undefined ? Math.floor(size / files.length) : job.fileSize - start;
    const needed = Math.max(...job.ops.map((op) => sizesOf(job, op).least));
    if (bytes < needed) {
      const problem = `has ${formatSize(Math.max(0, bytes))} of ${file} from offset ${formatSize(start)} on, too little for a block of ${formatSize(needed)}.`;
      throw jobError(
        job,
        ["size", "filesize", "offset"],
        `${problem} Raise size, or lower bs or the offset.`,
      );
    }
    if (start + bytes > MAX_OFFSET)
      throw jobError(
        job,
        ["offset_increment", "offset"],
        `reaches past the limit of ${formatSize(MAX_OFFSET)}. Lower its offset.`,
      );
    return { file, start, bytes };
  });
}

/** `capacity` is the device's, unless that is to be fitted to the jobs. */
export function clonesOf(jobs: readonly Job[], seed: number, capacity: number | undefined): Clone[] {
  const clones: Clone[] = [];
  /** How long the jobs so far have made each file. */
  const ends = new Map<string, number>();
  for (const [phase, members] of phasesOf(jobs).entries()) {
    for (const job of members) {
      const sizeOf = (file: string): number => {
        const isDevice =
          (job.filenames.length > 0 || job.engine === "nbd") && (file.startsWith("/dev/") || !ends.has(file));
        const bytes = isDevice ? capacity : ends.get(file);
        if (bytes !== undefined) return bytes;
        const problem =
          job.size === undefined ? "has no size" : `takes a percentage of ${file}, whose size is not known`;
        const remedy =
          job.filenames.length > 0 ? "set device.capacity" : "give a filename and set device.capacity";
        const options = ["size", "offset", "offset_increment"].slice(
          typeof job.size === "number" ? 1 : 0,
          job.size === undefined ? 0 : 3,
        );
        throw jobError(
          job,
          options,
          `${problem}. Give bytes, as in size=1g, or ${remedy} to use the whole device.`,
        );
      };
      const own = Array.from({ length: job.clones }, (_, clone): Clone => {
        const number = clones.length + clone;
        const {
          depth,
          rampNs,
          runtimeNs,
          thinkNs,
          delayNs: [earliest, latest],
        } = job;
        const startNs = earliest + randomOf(seed, job, number, "delay").below(latest - earliest);
        const log = job.logs[clone] ?? job.logs[0];
        const regions = log === undefined ? regionsOf(job, clone, sizeOf) : [];
        return { job, number, pace: { depth, phase, startNs, rampNs, runtimeNs, thinkNs }, log, regions };
      });
      for (const { file, start, bytes } of own.flatMap(({ regions }) => regions))
        ends.set(file, Math.max(ends.get(file) ?? 0, job.fileSize ?? start + bytes));
      clones.push(...own);
    }
  }
  return clones;
}
