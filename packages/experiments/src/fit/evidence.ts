// What the input files say together.
import { encodingOf, formatCount, parseSettingsFile } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import type { Warning } from "@nandlab/simulator";
import { TraceError } from "@nandlab/trace/errors";
import { isFioOutput, readFioOutput } from "./fio-output.js";
import {
  type Flow,
  fastest,
  flowsOf,
  isLight,
  isRandomWrite,
  isSmall,
  LIMITS,
  type Load,
  loneFlowsOf,
  rateOf,
} from "./load.js";
import { loadsOfSheet, readSheet, type Sheet, SMALL } from "./sheet.js";
import { outsideCache } from "./slc-cache.js";

export interface InputFile {
  name: string;
  bytes: Uint8Array;
}

export interface Evidence {
  /** Empty if there is none. */
  sheet: Sheet;
  loads: Load[];
  /** The sheet's keys that gave way to a measurement. */
  outranked: string[];
  warnings: Warning[];
}

/** No drive in steady state writes at random this nearly as fast as in order. */
const NEW_DRIVE_SHARE = 0.7;
/** Nor are many so fast, in bytes a second. */
const NEW_DRIVE_RATE = 1.8e9;

/** A drive that keeps a pace has at least this much more to give. */
const HEADROOM = 1.05;

/** Whether a measurement is of the same thing as this figure of the sheet, or beats it. */
function isOutranked(key: keyof Sheet, stated: Flow, measured: readonly Load[]): boolean {
  const isAlike = (flow: Flow): boolean => flow.op === stated.op && isSmall(flow) === isSmall(stated);
  const { meanUs } = stated.figures;
  if (meanUs !== undefined) {
    const isTimed = (flow: Flow): boolean =>
      isAlike(flow) && isLight(flow) && flow.figures.meanUs !== undefined;
    const isSame = (flow: Flow): boolean =>
      flow.op === "write" || (flow.figures.meanUs as number) < 1.05 * meanUs;
    const lone = measured.filter(({ flows }) => flows.length === 1);
    return flowsOf(lone, isTimed).length > 0 || flowsOf(measured, isTimed).some(isSame);
  }
  const isLimit = LIMITS[key.replace(/Iops|AfterCache/, "") as keyof typeof LIMITS];
  const leastDepth = key === "randomReadIops" ? 128 : 1;
  return (
    loneFlowsOf(measured, (flow) => isAlike(flow) && isLimit(flow) && flow.depth >= leastDepth).length > 0 ||
    flowsOf(
      measured,
      (flow) => isAlike(flow) && flow.isRandom === stated.isRandom && rateOf(flow) > rateOf(stated),
    ).length > 0
  );
}

function checkRepeats(loads: readonly Load[]): void {
  const seen = new Map<string, Load>();
  for (const load of loads) {
    const key = JSON.stringify([
      load.jobs.map((job) => [
        job.iops,
        job.bytesPerSecond,
        job.thinkNs,
        job.writesPerFlush,
        job.forcesWrites,
        job.distributions,
        job.readPercent,
      ]),
      load.flows.map(({ op, bytes, isRandom, depth }) => [op, bytes, isRandom, depth]),
    ]);
    const earlier = seen.get(key) ?? load;
    seen.set(key, earlier);
    const [one = 1, other = 1] = [earlier, load].map(({ flows }) => flows[0]?.iops);
    if (Math.max(one / other, other / one) <= 2) continue;
    throw new TraceError(
      `${earlier.name} and ${load.name} are the same load, with ${formatCount(one)} and ${formatCount(other)} IOPS. ` +
        "No drive gives both in one state. Leave out the one that is of another drive, or of a new one.",
    );
  }
}

function newDriveWarnings(loads: readonly Load[], sheet: Sheet): Warning[] {
  const random = fastest(loads, (flow) => isRandomWrite(flow) && isSmall(flow));
  if (random === undefined) return [];
  const sequential = fastest(loads, LIMITS.sequentialWrite);
  const most = sequential === undefined ? NEW_DRIVE_RATE : NEW_DRIVE_SHARE * rateOf(sequential);
  const sign =
    random.iops > 1.5 * (sheet.randomWriteIops ?? Infinity)
      ? "far above the data sheet's"
      : rateOf(random) > most &&
        (sequential ? "nearly as fast as sequential writes" : "more than most drives sustain");
  if (!sign) return [];
  const message =
    `Random writes at ${formatCount(random.iops)} IOPS are ${sign}, as on a new or trimmed drive. They are taken as ` +
    "steady, so the fitted spare space and lifetime may be far too high. Precondition the drive, as examples/measure-drive.fio does, and measure again.";
  return [{ code: "new-drive", message }];
}

/** Random writes at a set rate may beat the sheet. They show no limit, so the sheet's is raised to just above them. */
function raisedToPace(sheet: Sheet, measured: readonly Load[]): Sheet {
  const paced = flowsOf(measured, (flow) => isRandomWrite(flow) && flow.isPaced && flow.bytes === SMALL);
  const most = Math.max(0, ...paced.map(({ iops }) => iops));
  return most > (sheet.randomWriteIops ?? Infinity)
    ? { ...sheet, randomWriteIops: Math.round(HEADROOM * most) }
    : sheet;
}

/** Measured loads with a sheet, whose figures count only where none of them outranks it. */
function evidenceOf(given: readonly Load[], sheet: Sheet, warnings: Warning[]): Evidence {
  const measured = outsideCache(given, sheet, warnings);
  checkRepeats(measured);
  const [loads, outranked] = [[...measured], [] as string[]];
  const raised = raisedToPace(sheet, measured);
  for (const [key, load] of loadsOfSheet(raised)) {
    if (!load.isInCache && isOutranked(key, load.flows[0] as Flow, measured)) outranked.push(key);
    else loads.push(raised[key] === sheet[key] ? load : { ...load, name: `${load.name}, raised` });
  }
  return {
    sheet,
    loads,
    outranked,
    warnings: [
      ...warnings,
      ...newDriveWarnings(
        loads.filter((load) => !load.isInCache),
        sheet,
      ),
    ],
  };
}

/** The order of the files makes no difference. */
export async function readEvidence(files: readonly InputFile[]): Promise<Evidence> {
  const measured: Load[] = [];
  const warnings: Warning[] = [];
  let sheet: Sheet | undefined;
  for (const { name, bytes } of files.toSorted((one, other) => (one.name < other.name ? -1 : 1))) {
    const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
    if (isFioOutput(text)) {
      measured.push(...readFioOutput(text, name, warnings));
      continue;
    }
    const complaint = /^fio: .*/m.exec(text)?.[0];
    if (complaint !== undefined)
      throw new TraceError(
        `${name} has no figures, as fio failed with "${complaint}". Mend that, and run fio again.`,
      );
    if (/^\s*(rw|readwrite|ioengine)\s*=\s*\w/m.test(text))
      throw new TraceError(
        `${name} is a job file. Run it with fio --output-format=json --output=FILE, and fit that file.`,
      );
    const next = readSheet(await parseSettingsFile(bytes, name), name);
    if (sheet !== undefined) throw new SettingsError(`${name} is a second data sheet. Give one.`);
    sheet = next;
  }
  if (measured.length === 0 && sheet === undefined) {
    const reasons =
      warnings.map(({ message }) => message).join("\n") || "Its jobs only precondition the drive.";
    throw new TraceError(`The input has no load that can be fitted.\n${reasons}`);
  }
  return evidenceOf(measured, sheet ?? {}, warnings);
}
