import { formatSize, LAYER_NAMES, type LayerName, ratio } from "@nandlab/config";
import { CAUSES, type Result } from "@nandlab/simulator";
import { summarizeParts } from "./latency-parts.js";
import { alignColumns, fillLines } from "./lines.js";
import { counted, formatNumber, formatTime, formatYears, NO_VALUE } from "./numbers.js";
import { isAtDrivesPace } from "./varied.js";

const LABEL_WIDTH = 11;
const BAR_WIDTH = 24;
const NAME_WIDTH = 22;
const MOST_PARTS = 8;
/** A screen, less the line that tells the speed. */
const SCREEN_LINES = 23;

function labelled(label: string, items: readonly string[]): string[] {
  const pieces = items.map((item, index) => (index < items.length - 1 ? `${item},` : item));
  return fillLines(`${label} `.padEnd(LABEL_WIDTH), pieces);
}

function writeAmplification({ writeAmplification: total, flash }: Result): string[] {
  if (total === null) return [`Write amplification  ${NO_VALUE} (the trace has no writes)`];
  const rows = CAUSES.filter((cause) => flash.programsByCause[cause] > 0).map((cause) => {
    const share = ratio(flash.programsByCause[cause], flash.pagePrograms) ?? 0;
    const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH);
    return [
      `  ${cause}`.padEnd(19),
      (share * total).toFixed(3),
      bar,
      counted(flash.programsByCause[cause], "program"),
    ];
  });
  return alignColumns([["Write amplification", total.toFixed(3)], ...rows]);
}

function latency({ latencyUs }: Result): string[] {
  const rows = (["read", "write"] as const).map((kind) => {
    const { mean, p50, p99, p999, p9999 = null, max } = latencyUs[kind];
    return [`  ${kind}`, ...[mean, p50, p99, p999, p9999, max].map((value) => formatTime(value).padStart(9))];
  });
  return alignColumns([["Latency", "mean", "p50", "p99", "p99.9", "p99.99", "max"], ...rows]);
}

/** A result of the first release has no such member. */
function throughput({ throughput }: Partial<Result>): string[] {
  if (throughput?.iops == null || throughput.bytesPerSecond === null) return [];
  return labelled("Throughput", [
    `${formatNumber(throughput.iops)} IOPS`,
    `${formatSize(throughput.bytesPerSecond)}/s`,
  ]);
}

function wear(result: Result, isBrief: boolean): string[] {
  const { wear, trace, simulatedSeconds } = result;
  const items = [`${formatNumber(wear.mean)} erases a block`, `min ${wear.min}`, `max ${wear.max}`];
  items.push(`stddev ${formatNumber(wear.stddev)}`);
  if (typeof wear.lifetimeBytesWritten === "number")
    items.push(`worn out after ${formatSize(wear.lifetimeBytesWritten)}`);
  if (typeof wear.lifetimeYears === "number") {
    const rate = `${formatSize(Math.round(trace.bytesWritten / simulatedSeconds))}/s`;
    const pace = isAtDrivesPace(result) ? `if it writes ${rate} nonstop` : `at this run's ${rate}`;
    items.push(`${formatYears(wear.lifetimeYears)} ${pace}`);
  }
  if (typeof wear.driveWritesPerDay === "number" && !isBrief)
    items.push(`${formatNumber(wear.driveWritesPerDay)} drive writes a day for 5 years`);
  return labelled("Wear", items);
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

/** As many of a layer's counters as fit in so many lines. The JSON has them all. */
function layer(result: Result, name: LayerName, mostLines: number): string[] {
  const { type = "none" } = result.config[name] ?? {};
  if (name === "controller" && type === "in-order") return [];
  // The commands that a host cache saves are counted at the link, even if that costs nothing.
  const isInUse = type !== "none" || (name === "link" && result.config.hostCache.type !== "none");
  const members = Object.entries(result[name] ?? {}).filter(([, value]) => value !== null);
  if (!isInUse || (name === "gc" && members.length === 0)) return [];
  const items = [type, ...members.map(([member, value]) => `${member} ${formatNumber(value)}`)];
  let lines = labelled(name, items);
  while (lines.length > mostLines) {
    items.pop();
    lines = labelled(name, [...items, "..."]);
  }
  return lines;
}

function shortName(name: string): string {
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
        return [shortName(job.name), kind, formatNumber(iops && Math.round(iops * 10) / 10), speed, ...times];
      }),
  );
  return rows.length === 0
    ? []
    : ["", ...alignColumns([["Jobs", "", "IOPS", "bandwidth", "mean", "p99", "p99.9"], ...rows])];
}

/** A table of the volumes or files with the most requests. The JSON has them all. */
function parts(title: string, all: Result["volumes"] = []): string[] {
  const busiest = new Set(all.toSorted((one, other) => other.requests - one.requests).slice(0, MOST_PARTS));
  const rows = all
    .filter((part) => busiest.has(part))
    .map(({ name, requests, bytesWritten, bytesRead, read, write }) => [
      shortName(name),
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

/** A run on one screen, and then its jobs, or its volumes and files if it has several, and the parts of its latency. */
export function formatSummary(result: Result): string {
  const head = [...writeAmplification(result), ...latency(result), ...throughput(result)];
  const facts = context(result);
  const names = LAYER_NAMES.filter((name) => layer(result, name, 1).length > 0);
  const isCrowded = head.length + wear(result, false).length + facts.length + names.length > SCREEN_LINES;
  const figures = [...head, ...wear(result, isCrowded)];
  const gap = figures.length + facts.length + names.length < SCREEN_LINES ? [""] : [];
  const lines = [...figures, ...gap, ...facts];
  for (const [index, name] of names.entries()) {
    const hasRoom = lines.length + (names.length - index) < SCREEN_LINES;
    lines.push(...layer(result, name, hasRoom ? 2 : 1));
  }
  if (result.jobs !== undefined) lines.push(...jobs(result.jobs));
  else lines.push(...parts("Volumes", result.volumes), ...parts("Files", result.files));
  lines.push(...summarizeParts(result));
  return `${lines.join("\n")}\n`;
}
