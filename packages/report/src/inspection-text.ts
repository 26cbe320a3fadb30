import { formatCount, formatSize, ratio } from "@nandlab/config";
import { asFlags } from "@nandlab/simulator";
import type { Inspection } from "@nandlab/trace";
import type { DeviceAdvice } from "./device-advice.js";
import { alignColumns, fillLines } from "./lines.js";
import { formatTime, NO_VALUE } from "./numbers.js";

type CommandAdvice = DeviceAdvice & { command: string };

const LABEL_WIDTH = 13;
const BAR_WIDTH = 24;
const MAX_VOLUMES_SHOWN = 8;

function percent(share: number | null): string {
  return share === null ? NO_VALUE : `${(100 * share).toFixed(1)}%`;
}

function sentence(label: string, text: string): string[] {
  return fillLines(label.padEnd(LABEL_WIDTH), text.split(" "));
}

function unitName(bytes: number): string {
  return bytes === 1 ? "bytes" : bytes === 512 ? "sectors" : `units of ${formatSize(bytes)}`;
}

function overview({ trace, files, backwardSteps, spanBytes, workingSet }: Inspection): string[] {
  const formats = new Set(
    files.map(
      (file) =>
        `${file.format}: times in ${file.timeUnit}, addresses in ${unitName(file.offsetUnit)}, sizes in ${unitName(file.sizeUnit)}`,
    ),
  );
  const others = { trims: trace.trims, flushes: trace.flushes, "skipped lines": trace.skippedLines };
  const counts = Object.entries(others).flatMap(([what, count]) =>
    count > 0 ? [`, ${formatCount(count)} ${what}`] : [],
  );
  const steps = backwardSteps > 0 ? `; the clock steps back at ${formatCount(backwardSteps)} requests` : "";
  const about = workingSet.isExact ? "" : "about ";
  return [
    ...sentence(
      "Format",
      [...formats].join("; ") + (files.length > 1 ? ` (${formatCount(files.length)} files)` : ""),
    ),
    ...sentence("Requests", formatCount(trace.requests) + counts.join("")),
    ...sentence("Duration", formatTime(trace.durationSeconds * 1e6) + steps),
    ...sentence(
      "Span",
      `${formatSize(spanBytes)}, or ${about}${formatSize(workingSet.compactBytes)} compacted`,
    ),
    ...sentence(
      "Working set",
      `${about}${formatSize(workingSet.bytes)}, of which ${formatSize(workingSet.writtenBytes)} is written`,
    ),
  ];
}

function mix({ trace, read, write }: Inspection): string[] {
  const row = (label: string, count: number, bytes: number, pattern: Inspection["read"]): string[] => [
    label,
    formatCount(count),
    percent(ratio(count, trace.requests)),
    formatSize(bytes),
    ...(pattern.meanBytes === null
      ? [NO_VALUE, NO_VALUE]
      : [pattern.meanBytes, pattern.maxBytes].map(formatSize)),
    percent(pattern.sequentialShare),
    percent(pattern.alignedShare),
  ];
  return alignColumns([
    ["", "count", "share", "bytes", "mean", "max", "sequential", "aligned"],
    row("Reads", trace.reads, trace.bytesRead, read),
    row("Writes", trace.writes, trace.bytesWritten, write),
  ]);
}

function sizeTable({ trace, sizes }: Inspection): string[] {
  const rows = sizes.map(({ upToBytes, reads, writes }) => {
    const bar = "#".repeat(Math.round((BAR_WIDTH * (reads + writes)) / (trace.reads + trace.writes)));
    return [`  ${formatSize(upToBytes)}`, formatCount(reads), formatCount(writes), bar.padEnd(BAR_WIDTH)];
  });
  return alignColumns([["Size up to", "reads", "writes"], ...rows]);
}

function volumeTable({ volumes }: Inspection): string[] {
  const isCut = volumes.length > MAX_VOLUMES_SHOWN;
  const shown = isCut
    ? volumes.toSorted((one, other) => other.requests - one.requests).slice(0, MAX_VOLUMES_SHOWN)
    : volumes;
  const rows = shown.map(({ name, requests, bytesRead, bytesWritten, spanBytes }) => [
    `  ${name}`,
    formatCount(requests),
    ...[bytesRead, bytesWritten, spanBytes].map(formatSize),
  ]);
  const rest = isCut
    ? [`  and ${formatCount(volumes.length - shown.length)} less busy ones, which --json lists`]
    : [];
  return [...alignColumns([["Volume", "requests", "read", "written", "span"], ...rows]), ...rest];
}

/** A command is one line, however long, so that it can be pasted. */
function adviceLines({ settings, reasons, command }: CommandAdvice): string[] {
  return [
    ...(Object.keys(settings).length > 0 ? [`${"Try".padEnd(LABEL_WIDTH)}${asFlags(settings)}`] : []),
    ...(reasons.length > 0 ? sentence("", reasons.join(" ")) : []),
    `${"Command".padEnd(LABEL_WIDTH)}${command}`,
  ];
}

export function formatInspection(inspection: Inspection, advice: CommandAdvice): string {
  const parts = [overview, mix, sizeTable, volumeTable].map((part) => part(inspection));
  return `${[...parts, adviceLines(advice)].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
