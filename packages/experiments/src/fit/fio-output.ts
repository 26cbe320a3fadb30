// Rebuilds the loads, and reads their figures, from fio's JSON output.
import { clip, formatCount, isTree, type Tree } from "@nandlab/config";
import { Op } from "@nandlab/engine";
import type { Warning } from "@nandlab/simulator";
import { TraceError } from "@nandlab/trace/errors";
import { type Job, UNCACHED_ENGINES } from "@nandlab/trace/jobs";
import { type Flow, highest, inFlight, jobOnDrive, type Load } from "./load.js";

/** The options that shape a load. Its length, addresses and zones are the real drive's affair. */
const SHAPING = new RegExp(
  `^(${`rw readwrite rwmixread rwmixwrite percentage_random bs blocksize bsrange blocksize_range bssplit ba blockalign
    random_distribution kb_base numjobs ioengine direct buffered iodepth rate rate_iops rate_process thinktime
    thinktime_blocks fsync fdatasync sync writefua flow latency_target read_iolog`.replace(/\s+/g, "|")})$`,
);
const JSON_COMMAND = "Run fio again with --output-format=json --output=FILE.";
const PLAIN_OUTPUT = /\(groupid=\d+, jobs=\d+\)|^Run status group|^\S+: \(g=\d+\): rw=|^\d+;fio-/m;
/** As C prints a ratio to zero. */
const NOT_A_NUMBER = /("\s*:\s*)-?(?:nan|inf\w*)/gi;
/** With fewer requests, a 99th percentile is chance. */
const LEAST_FOR_P99 = 500;
const LEAST_REQUESTS = 10;

/** A load that cannot be rebuilt. It is left out, with a warning. */
class Unusable extends Error {}

function treeAt(tree: unknown, key: string): Tree {
  const member = isTree(tree) ? tree[key] : undefined;
  return isTree(member) ? member : {};
}

function positive(value: unknown): number | undefined {
  return typeof value === "number" && value > 0 && value < Infinity ? value : undefined;
}

export function isFioOutput(text: string): boolean {
  return /"(fio version|jobs|client_stats)"\s*:/.test(text) || PLAIN_OUTPUT.test(text);
}

/** fio prints its notes before a document, and with --status-interval it prints several documents. */
function documentsOf(text: string, file: string): Tree[] {
  const documents: Tree[] = [];
  const opening = /\{\s*"/g;
  for (let start = opening.exec(text); start !== null; start = opening.exec(text)) {
    const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}]/g;
    tokens.lastIndex = start.index;
    let depth = 0;
    do {
      const [token] = tokens.exec(text) ?? [];
      if (token === undefined)
        throw new TraceError(
          `${file} is cut short: its JSON has no end. Wait until fio ends, or run it again.`,
        );
      depth += Number(token === "{") - Number(token === "}");
    } while (depth > 0);
    opening.lastIndex = tokens.lastIndex;
    try {
      documents.push(JSON.parse(text.slice(start.index, tokens.lastIndex).replace(NOT_A_NUMBER, "$1null")));
    } catch (error) {
      throw new TraceError(`${file} is not valid JSON: ${clip((error as Error).message)}. ${JSON_COMMAND}`);
    }
  }
  if (documents.length > 0) return documents;
  throw new TraceError(`${file} is fio's plain text, which lacks the jobs' options. ${JSON_COMMAND}`);
}

/** One clone's figures, or with group_reporting a group's. Latency counts from submission, as `lat` does. */
function trafficOf(entry: Tree, op: Flow["op"]) {
  const traffic = treeAt(entry, op);
  const [whole, completion] = [treeAt(traffic, "lat_ns"), treeAt(traffic, "clat_ns")];
  const p99Of = (latency: Tree): number | undefined =>
    positive(Object.entries(treeAt(latency, "percentile")).find(([share]) => Number(share) === 99)?.[1]);
  const submitNs = positive(treeAt(traffic, "slat_ns").mean) ?? 0;
  const iops = positive(traffic.iops) ?? 0;
  return {
    iops,
    bytesPerSecond: positive(traffic.bw_bytes) ?? 1024 * (positive(traffic.bw) ?? 0),
    requests: iops === 0 ? 0 : (positive(traffic.total_ios) ?? Infinity),
    runtimeMs: positive(traffic.runtime) ?? 0,
    meanUs: (positive(whole.mean) ?? (positive(completion.mean) ?? Number.NaN) + submitNs) / 1000,
    p99Us: (p99Of(whole) ?? (p99Of(completion) ?? Number.NaN) + submitNs) / 1000,
  };
}

const runtimeOf = (entry: Tree): number =>
  Math.max(trafficOf(entry, "read").runtimeMs, trafficOf(entry, "write").runtimeMs);

function flowOf(job: Job, index: number, entries: readonly Tree[], op: Flow["op"], place: string): Flow[] {
  const parts = entries.map((entry) => trafficOf(entry, op)).filter(({ iops }) => iops > 0);
  const sum = (term: (part: (typeof parts)[number]) => number): number =>
    parts.reduce((total, part) => total + term(part), 0);
  const [iops, requests, code] = [sum((part) => part.iops), sum((part) => part.requests), Op[op]];
  if (requests < LEAST_REQUESTS) return [];
  if (!job.ops.includes(code)) throw hidesJobs(place);
  const bytes = Math.round(sum((part) => part.bytesPerSecond) / iops / 512) * 512 || job.blockSize[code];
  const limit = job.clones * (job.iops[code] || job.bytesPerSecond[code] / bytes || Infinity);
  const isPaced = iops >= 0.95 * limit;
  const figures = {
    iops: isPaced ? undefined : iops,
    meanUs: positive(sum((part) => part.iops * part.meanUs) / iops),
    p99Us: requests < LEAST_FOR_P99 ? undefined : positive(sum((part) => part.iops * part.p99Us) / iops),
  };
  if ((figures.p99Us ?? 0) > 101 * (figures.meanUs ?? Infinity))
    throw new TraceError(
      `${place}: no ${op}s have a p99 of over 100 times their mean. Check the figures' units.`,
    );
  const isRandom = job.isRandom && job.randomPercent[code] > 0;
  return [{ job: index, op, bytes, isRandom, depth: job.depth * job.clones, iops, isPaced, figures }];
}

function hidesJobs(place: string): Unusable {
  return new Unusable(
    `${place}: group_reporting has merged different jobs, and fio gives the options of only one. Run them without it.`,
  );
}

function jobOf(options: Tree, place: string): Job {
  const shaping = Object.fromEntries(
    Object.entries(options).flatMap(([name, value]) => (SHAPING.test(name) ? [[name, String(value)]] : [])),
  );
  // A zone is written in order, whichever is drawn.
  if (options.zonemode === "zbd" && shaping.rw === "randwrite") shaping.rw = "write";
  let job: Job;
  try {
    job = jobOnDrive(shaping, place);
  } catch (error) {
    throw error instanceof TraceError ? new Unusable(error.message) : error;
  }
  if (job.logs.length > 0 || job.ops.includes(Op.trim))
    throw new Unusable(`${place}: a job that trims or replays a log cannot be fitted.`);
  return job;
}

/** Little's law holds for any drive. Where too few requests were in flight, the host set the pace. */
function checkDepth(job: Job, flows: readonly Flow[], place: string, warnings: Warning[]): void {
  const hasRate = [...job.iops, ...job.bytesPerSecond].some((rate) => rate > 0);
  if (flows.some(({ figures }) => figures.meanUs === undefined)) return;
  const [depth, busy] = [job.depth * job.clones, flows.reduce((sum, flow) => sum + inFlight(flow), 0)];
  if (hasRate) {
    // A job that fell behind its rate is as deep as its figures show.
    if (flows.some(({ isPaced }) => isPaced) || busy > 0.9 * depth) return;
    job.depth = Math.ceil(busy / job.clones);
    for (const flow of flows) flow.depth = job.depth * job.clones;
    return;
  }
  const facts = `${place}: its IOPS and mean latency come to ${Number(busy.toPrecision(3))} requests in flight`;
  if (busy > 1.5 * depth)
    throw new TraceError(
      `${facts}, but its options allow ${formatCount(depth)}. No drive gives both. Check the job's figures and iodepth.`,
    );
  if (busy > 0.7 * depth || job.thinkNs > 0 || job.writesPerFlush > 0) return;
  for (const flow of flows) {
    job.iops[Op[flow.op]] = Math.ceil(flow.iops / job.clones);
    flow.isPaced = true;
    flow.figures.iops = undefined;
  }
  const message = `${facts}, of ${formatCount(depth)}, so the host set the pace. Only its latency is fitted. Give fio more numjobs to reach the drive's limit.`;
  warnings.push({ code: "host-bound", message });
}

/** `entries` are those of one group. Without group_reporting, each clone has its own. */
function loadOf(
  entries: readonly Tree[],
  globals: Tree,
  name: string,
  file: string,
  warnings: Warning[],
): Load {
  const load: Load = { name, isFromSheet: false, jobs: [], flows: [] };
  const shortestMs = Math.min(...entries.map(runtimeOf));
  for (let first = 0; first < entries.length; ) {
    const entry = entries[first] as Tree;
    const place = `${file}, job ${clip(String(entry.jobname))}`;
    if (!isTree(entry["job options"]) && Object.keys(globals).length === 0)
      throw new Unusable(`${place}: the output has no job options. Use fio 3.0 or later.`);
    const job = jobOf({ ...globals, ...treeAt(entry, "job options") }, place);
    const clones = entries
      .slice(first, first + job.clones)
      .filter(({ jobname }) => jobname === entry.jobname);
    first += clones.length;
    if (runtimeOf(entry) >= 100 && Number(entry.job_runtime) > (job.clones + 0.9) * runtimeOf(entry) * 1.02)
      throw hidesJobs(place);
    const flows = (["read", "write"] as const).flatMap((op) =>
      flowOf(job, load.jobs.length, clones, op, place),
    );
    if (flows.length === 0)
      throw new Unusable(`${place}: it made fewer than ${LEAST_REQUESTS} reads or writes.`);
    checkDepth(job, flows, place, warnings);
    if (!job.isDirect && !UNCACHED_ENGINES.includes(job.engine)) {
      const message = `${place} ran without direct=1, so its figures may be those of the host's page cache. Run it with direct=1.`;
      warnings.push({ code: "buffered", message });
    }
    if (clones.length < entries.length && clones.every((clone) => runtimeOf(clone) > 1.25 * shortestMs)) {
      for (const flow of flows) flow.figures = {};
      const message = `${place} outlasted the jobs beside it, so its own figures are not fitted. Give them all one runtime, with time_based.`;
      warnings.push({ code: "left-out", message });
    }
    load.jobs.push(job);
    load.flows.push(...flows);
  }
  return load;
}

function groupsOf(document: Tree, file: string): Tree[][] {
  const listed = document.jobs ?? document.client_stats;
  const groups = new Map<unknown, Tree[]>();
  for (const entry of Array.isArray(listed) ? listed.filter(isTree) : []) {
    if (Number(entry.error)) {
      throw new TraceError(
        `${file}: job ${clip(String(entry.jobname))} failed with error ${clip(String(entry.error))}, so its figures are not the drive's. Mend the cause, and run fio again.`,
      );
    }
    // fio leaves an entry with no name for a job with stats=0, and a client adds one for the sum.
    if (entry.jobname === undefined || entry.jobname === "All clients") continue;
    groups.set(entry.groupid, [...(groups.get(entry.groupid) ?? []), entry]);
  }
  if (groups.size === 0) throw new TraceError(`${file} has no job's figures. ${JSON_COMMAND}`);
  return [...groups.values()];
}

/** Each of fio's groups is a load. Of several reports on the same jobs, the last counts. */
export function readFioOutput(text: string, file: string, warnings: Warning[]): Load[] {
  const keyOf = (document: Tree): string =>
    JSON.stringify([
      document["global options"],
      groupsOf(document, file)[0]?.map((entry) => [entry.jobname, entry["job options"]]),
    ]);
  const documents = new Map(documentsOf(text, file).map((document) => [keyOf(document), document]));
  const stem = file.replace(/^.*[/\\]|\.\w+$/g, "");
  return [...documents.values()].flatMap((document) => {
    const groups = groupsOf(document, file);
    const lengthsMs = groups.map((group) => Math.max(...group.map(runtimeOf)));
    const elapsed = highest(groups.flat(), (entry) => Number(entry.elapsed))?.elapsed;
    if (lengthsMs.reduce((sum, length) => sum + length) > 1100 * (Number(elapsed) + 1)) {
      const message = `${file}: its groups are taken as run one after another, but together they lasted longer than fio did. If new_group let them run at once, run them without it.`;
      warnings.push({ code: "groups-overlap", message });
    }
    return groups.flatMap((group) => {
      const jobs = [...new Set(group.map(({ jobname }) => String(jobname)))].join("+");
      if (jobs.startsWith("precondition")) return [];
      const name = groups.length > 1 || documents.size > 1 ? clip(jobs) : stem;
      try {
        return [loadOf(group, treeAt(document, "global options"), name, file, warnings)];
      } catch (error) {
        if (!(error instanceof Unusable)) throw error;
        warnings.push({ code: "left-out", message: `${error.message} That load is left out.` });
        return [];
      }
    });
  });
}
