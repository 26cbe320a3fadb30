// Finds a job file's text, and the files that it includes or replays. It never opens a job's filename.
import path from "node:path";
import { TraceError } from "../errors.js";
import { splitAtArchive } from "../input/find-files.js";
import { cannotRead } from "../input/input.js";
import { platform } from "../platform/index.js";
import type { Source } from "../read-requests.js";
import { type Job, jobError, jobsOf } from "./job.js";
import { MAX_JOB_FILE_BYTES, textOf } from "./recognize.js";
import { sectionsOfText, type TextFile } from "./sections.js";

/** Jobs to run, as plain data. */
export interface JobFile {
  jobs: readonly Job[];
  /** The traces that they replay, by the names that they give them. */
  logs: ReadonlyMap<string, { path: string; sources: readonly Source[] }>;
  /** The paths of the files that they include. */
  includes: readonly string[];
}

/** As fio does, it looks in the working directory. Then it looks beside the file that gives the name. */
function locate(name: string, from: string): string {
  const exists = (file: string): boolean => platform.status(splitAtArchive(file)[0]).kind !== "missing";
  const beside = path.join(path.dirname(from), name);
  try {
    return path.isAbsolute(name) || exists(name) || !exists(beside) ? name : beside;
  } catch {
    return name;
  }
}

function include(name: string, from: string, place: string): TextFile {
  const found = locate(name, from);
  let descriptor: number | undefined;
  try {
    const { kind, bytes } = platform.status(found);
    if (kind !== "missing" && (kind !== "file" || bytes > MAX_JOB_FILE_BYTES))
      throw new Error("it is no file of options. Check the path");
    descriptor = platform.open(found);
    const buffer = Buffer.alloc(bytes);
    return { name: found, text: textOf(buffer.subarray(0, platform.read(descriptor, buffer, 0))) };
  } catch (error) {
    throw new TraceError(`${place}: ${cannotRead(name, error).message}`);
  } finally {
    if (descriptor !== undefined) platform.close(descriptor);
  }
}

/** Several job files run one after another. `open` finds a trace's sources. */
export async function openJobFiles(
  files: readonly TextFile[],
  open: (name: string) => Promise<Source[]>,
): Promise<JobFile> {
  const origins: string[] = [];
  const includes: string[] = [];
  const noting: typeof include = (...given) => {
    const file = include(...given);
    includes.push(file.name);
    return file;
  };
  const sections = files.flatMap((file) => {
    const own = sectionsOfText(file, { variables: platform.variables?.(), include: noting });
    own[0]?.options.push({ name: "stonewall", place: own[0].place });
    origins.push(...own.map(() => file.name));
    return own;
  });
  const jobs = jobsOf(sections);
  const logs = new Map<string, { path: string; sources: Source[] }>();
  for (const [index, job] of jobs.entries()) {
    for (const name of job.logs.filter((one) => !logs.has(one))) {
      const found = locate(name, origins[index] as string);
      const sources = await open(found).catch((error) => {
        throw error instanceof TraceError
          ? jobError(job, ["read_iolog"], `has no trace to replay. ${error.message}`)
          : error;
      });
      logs.set(name, { path: found, sources });
    }
  }
  return { jobs, logs, includes };
}
