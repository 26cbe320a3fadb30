import { formatSize, LAYER_NAMES } from "@nandlab/config";
import { CAUSES, type Result } from "@nandlab/simulator";
import { amplificationByCause, describeRun } from "./amplification.js";
import { CAUSE_TERMS, shortName, TERMS, WHERE_DEFINED } from "./definitions.js";
import { summarizeParts } from "./latency-parts.js";
import { LAYER_WORDS, layerFacts } from "./layer-facts.js";
import { alignColumns, fillLines } from "./lines.js";
import { counted, formatNumber, formatRatio, formatTime, formatYears, NO_VALUE } from "./numbers.js";
import { isAtDrivesPace, isClosedLoop } from "./varied.js";

const LABEL_WIDTH = 11;
const CAUSE_WIDTH = 21;
const BAR_WIDTH = 24;
const NAME_WIDTH = 22;
const MOST_PARTS = 8;
/** A screen, less the line that tells the speed. */
const SCREEN_LINES = 23;

function labelled(label: string, items: readonly string[]): string[] {
  const pieces = items.map((item, index) => (index < items.length - 1 ? `${item},` : item));
  return fillLines(`${label} `.padEnd(LABEL_WIDTH), pieces);
}

function writeAmplification(result: Result): string[] {
  const { writeAmplification: total, flash } = result;
  const parts = amplificationByCause(result);
  if (total === null || parts === null) return [];
  const lead = (name: string, part: number): string =>
    name.padEnd(CAUSE_WIDTH) + formatRatio(part).padStart(formatRatio(total).length);
  const rows = CAUSES.filter((cause) => parts[cause] > 0).map((cause) => [
    lead(`  ${shortName(CAUSE_TERMS[cause])}`, parts[cause]),
    "#".repeat(Math.round((parts[cause] / total) * BAR_WIDTH)).padEnd(BAR_WIDTH),
    cause === "partialWrite" ? "in the same programs" : counted(flash.programsByCause[cause], "program"),
  ]);
  return [lead(TERMS.writeAmplification.name, total), ...alignColumns(rows)];
}

function latency({ latencyUs }: Result): string[] {
  const statistics = ["mean", "p50", "p99", "p999", "p9999", "max"] as const;
  const rows = (["read", "write"] as const)
    .filter((kind) => latencyUs[kind].mean !== null)
    .map((kind) => [
      `  ${kind}`,
      ...statistics.map((name) => formatTime(latencyUs[kind][name] ?? null).padStart(9)),
    ]);
  const head = ["Latency", ...statistics.map((name) => shortName(TERMS[name]))];
  return rows.length === 0 ? [] : alignColumns([head, ...rows]);
}

function throughput(result: Result): string[] {
  // A result of the first release has no such member.
  const { iops = null, bytesPerSecond = null } = result.throughput ?? {};
  if (iops === null || bytesPerSecond === null) return [];
  const pace = isAtDrivesPace(result)
    ? "overloaded at the trace's pace"
    : "the trace's own rate, not the drive's limit";
  return labelled("Throughput", [
    `${formatNumber(iops)} IOPS`,
    `${formatSize(bytesPerSecond)}/s`,
    ...(isClosedLoop(result) ? [] : [pace]),
  ]);
}

function erases({ mean, min, max }: Pick<Result["wear"], "mean" | "min" | "max">, block: string): string[] {
  return [`${formatNumber(mean)} erases a ${block}`, `min ${min}`, `max ${max}`];
}

function wear(result: Result, isBrief: boolean): string[] {
  const { wear, trace, simulatedSeconds } = result;
  const items = erases(wear, wear.slc ? "dense block" : "block");
  if (typeof wear.lifetimeBytesWritten === "number")
    items.push(`worn out after ${formatSize(wear.lifetimeBytesWritten)}`);
  if (typeof wear.lifetimeYears === "number") {
    const rate = `${formatSize(Math.round(trace.bytesWritten / simulatedSeconds))}/s`;
    const pace = isAtDrivesPace(result) ? `if it writes ${rate} nonstop` : `at this run's ${rate}`;
    items.push(`${formatYears(wear.lifetimeYears)} ${pace}`);
  }
  if (typeof wear.driveWritesPerDay === "number" && !isBrief)
    items.push(`${formatNumber(wear.driveWritesPerDay)} drive writes a day for 5 years`);
  return [
    ...labelled("Wear", items),
    ...labelled("SLC wear", wear.slc ? erases(wear.slc, "block as SLC") : []),
  ];
}

function context({ trace, flash, config: { device } }: Result): string[] {
  const others = [
    counted(trace.trims, "trim"),
    counted(trace.flushes, "flush", "flushes"),
    counted(trace.skippedLines, "skipped line"),
  ].filter((text) => !text.startsWith("0"));
  const dies = device.channels * device.diesPerChannel;
  return [
    ...labelled("Trace", [
      `${trace.format}`,
      `${counted(trace.requests, "request")} in ${formatTime(trace.durationSeconds * 1e6)}`,
      `${formatSize(trace.bytesWritten)} written`,
      `${formatSize(trace.bytesRead)} read`,
      ...others,
    ]),
    ...labelled("Device", [
      `${formatSize(device.capacity)} + ${formatNumber(device.overProvisioning * 100)}% spare`,
      `${device.pagesPerBlock} pages of ${formatSize(device.pageSize)} a block`,
      counted(dies, "die"),
      ...(device.mappingUnit < device.pageSize ? [`mapped in ${formatSize(device.mappingUnit)}`] : []),
    ]),
    ...labelled("Flash", [
      counted(flash.pageReads, "read"),
      counted(flash.pagePrograms, "program"),
      counted(flash.blockErases, "erase"),
      `busy ${formatTime(flash.busyUs)}`,
    ]),
  ];
}

function clipped(name: string): string {
  return `  ${name.length > NAME_WIDTH ? `...${name.slice(3 - NAME_WIDTH)}` : name}`;
}

/** A row for each job's reads, and one for its writes. */
function jobs(all: NonNullable<Result["jobs"]>): string[] {
  const rows = all.flatMap((job) =>
    (["read", "write"] as const)
      .filter((kind) => job[kind].requests > 0)
      .map((kind) => {
        const { iops, bytesPerSecond, latencyUs } = job[kind];
        const speed = bytesPerSecond === null ? NO_VALUE : `${formatSize(bytesPerSecond)}/s`;
        const times = [latencyUs.mean, latencyUs.p99, latencyUs.p999].map((time) => formatTime(time));
        return [clipped(job.name), kind, formatNumber(iops && Math.round(iops * 10) / 10), speed, ...times];
      }),
  );
  return rows.length === 0
    ? []
    : ["", ...alignColumns([["Jobs", "", "IOPS", "throughput", "mean", "p99", "p99.9"], ...rows])];
}

/** A table of the volumes or files with the most requests. The JSON has them all. */
function parts(title: string, all: Result["volumes"] = []): string[] {
  const busiest = new Set(all.toSorted((one, other) => other.requests - one.requests).slice(0, MOST_PARTS));
  const rows = all
    .filter((part) => busiest.has(part))
    .map(({ name, requests, bytesWritten, bytesRead, read, write }) => [
      clipped(name),
      formatNumber(requests),
      formatSize(bytesWritten),
      formatSize(bytesRead),
      ...[read, write].map((traffic) => formatTime(traffic?.latencyUs.p99 ?? null)),
    ]);
  if (rows.length === 0) return [];
  const rest =
    all.length > rows.length ? [`  and ${formatNumber(all.length - rows.length)} more, in --json`] : [];
  return [
    "",
    ...alignColumns([[title, "requests", "written", "read", "read p99", "write p99"], ...rows]),
    ...rest,
  ];
}

function overview(result: Result, isBrief: boolean): string[] {
  return [
    ...fillLines("", describeRun(result).split(" ")),
    ...writeAmplification(result),
    ...latency(result),
    ...throughput(result),
    ...wear(result, isBrief),
    ...(isBrief ? [] : [""]),
    ...context(result),
    ...LAYER_NAMES.flatMap((layer) => labelled(LAYER_WORDS[layer].label, layerFacts(result, layer))),
    ...(isBrief ? [] : [WHERE_DEFINED]),
  ];
}

/** A run on one screen, and then its jobs, or its volumes and files if it has several, and the parts of its latency. */
export function formatSummary(result: Result): string {
  const lines = overview(result, overview(result, false).length > SCREEN_LINES);
  if (result.jobs !== undefined) lines.push(...jobs(result.jobs));
  else lines.push(...parts("Volumes", result.volumes), ...parts("Files", result.files));
  lines.push(...summarizeParts(result));
  return `${lines.join("\n")}\n`;
}
