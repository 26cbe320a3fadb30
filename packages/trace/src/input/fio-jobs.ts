// One job of fio writes up to five logs, and each has a line for every I/O.
import { detect } from "../detect.js";
import type { ReadOptions } from "../reading.js";
import type { TraceFile } from "./location.js";

/** The best first. Some releases of fio average the last two unasked, and not every engine has an slat. */
const KINDS = ["lat", "clat", "slat", "bw", "iops"];
/** As in job_clat.1.log, which a host's name or a compression's may follow. */
const LOG_NAME = /^(.*)_(lat|clat|slat|bw|iops)((?:\.\d+)?\.log[^/\\]*?)(?:\.(?:gz|bz2|xz|zst))?$/s;

async function isFioLog(file: TraceFile, options: ReadOptions): Promise<boolean> {
  const { recognized, chunks } = await detect(file, options, { isPreview: true });
  await chunks.return(undefined);
  return recognized?.format === "fio-latency";
}

/** The sources with only the best log of each job, which gets a warning that names the others. */
export async function oneLogPerJob<Source extends TraceFile | string>(
  sources: readonly Source[],
  options: ReadOptions,
): Promise<Source[]> {
  const jobs = new Map<string, { file: TraceFile; rank: number }[]>();
  for (const file of sources) {
    if (typeof file === "string") continue;
    const [, stem, kind, ending] = LOG_NAME.exec(file.name) ?? [];
    if (kind === undefined) continue;
    const job = `${stem}${ending}`;
    jobs.set(job, [...(jobs.get(job) ?? []), { file, rank: KINDS.indexOf(kind) }]);
  }
  const repeats = new Set<TraceFile | string>();
  for (const logs of jobs.values()) {
    logs.sort((one, other) => one.rank - other.rank);
    for (const [index, { file }] of logs.slice(0, -1).entries()) {
      if (!(await isFioLog(file, options))) continue;
      const others = logs.slice(index + 1).map((log) => log.file);
      for (const other of others) repeats.add(other);
      file.warnings.push(...others.flatMap(({ warnings }) => warnings), {
        code: "repeated-logs",
        message: `Each of a fio job's logs has all of its I/O, so only one is read: ${file.name}, and not ${others.map(({ name }) => name).join(", ")}.`,
      });
      break;
    }
  }
  return sources.filter((source) => !repeats.has(source));
}
