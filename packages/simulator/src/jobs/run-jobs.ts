// A run of a job file: the same survey and plan as for a trace, and a replay of its own.
import { formatSize, limitOf, type Selection } from "@nandlab/config";
import { jobParameters, SettingsError } from "@nandlab/engine";
import type { JobFile } from "@nandlab/trace";
import { type Clone, type JobLoad, jobError } from "@nandlab/trace/jobs";
import type { Device } from "../device.js";
import { readHostLayout } from "../host-layout.js";
import { describeOverrun } from "../overrun.js";
import { type PlanOptions, planDevice } from "../plan.js";
import type { ReplayOptions } from "../replay.js";
import type { Result } from "../result/result.js";
import { type FittedDevice, fitDevice, scanVolumes } from "../volumes.js";
import { footprintOf, loadOf } from "./footprint.js";
import { JobsReplay } from "./jobs-replay.js";

/** Settings that a job says for itself: the value at which each does nothing, and what to use instead. */
const JOBS_OWN: Readonly<Record<string, [off: unknown, instead: string]>> = {
  "replay.queueDepth": [undefined, "iodepth"],
  "replay.repeat": [1, "loops or runtime"],
  "replay.speed": [1, "rate or replay_time_scale"],
  "replay.firstPassWrites": [false, "a job that writes, and then stonewall"],
};

function checkSettings(selection: Selection): void {
  for (const [key, [off, instead]] of Object.entries(JOBS_OWN)) {
    if (selection.settings.has(key) && selection.value(key) !== off)
      throw new SettingsError(
        `${key} has no meaning with a job file. Leave it out, and use ${instead} in the file.`,
      );
  }
  const [foresight] = selection.foresights;
  if (foresight === undefined) return;
  throw new SettingsError(
    `${foresight.setting} must know the future, and a job file's requests follow the device's pace. Save them with ` +
      `--commands-log and replay that, or choose ${foresight.instead} instead.`,
  );
}

/** Unless a warm-up is given, the run's own figures leave out the time in which no job is measured yet. */
function afterRamps(selection: Selection, { clones }: JobLoad): Selection {
  const first = clones.map(({ pace }) => pace).filter(({ phase }) => phase === 0);
  if (selection.value("replay.warmup") !== 0 || first.some(({ rampNs }) => rampNs === 0)) return selection;
  const endNs = Math.min(...first.map(({ startNs, rampNs }) => startNs + rampNs));
  return selection.with({ "replay.warmup": `${endNs / 1e6}ms` });
}

/** Refuses a job that could go past the device, whether or not it would before its time is up. */
async function checkFit(load: JobLoad, { settings, map }: FittedDevice): Promise<void> {
  const capacity = settings.number("device.capacity");
  if (map === undefined || map.spanBytes <= capacity || settings.value("trace.addresses") === "wrap") return;
  for await (const batch of load.footprint().batches) {
    map.apply(batch);
    for (let index = 0; index < batch.count; index++) {
      if (batch.length(index) === 0 || batch.offset(index) + batch.length(index) <= capacity) continue;
      const { job, log } = load.clones[batch.source(index)] as Clone;
      const problem =
        log === undefined
          ? `reaches past the ${formatSize(capacity)} device`
          : `does not fit: at ${log}:${batch.line(index)}, ${describeOverrun(settings, batch.offset(index), batch.length(index))}`;
      const files =
        load.volumes.length > 1 ? `${load.volumes.length} files lie side by side and need` : "jobs need";
      const remedy =
        log === undefined
          ? "lower size, or give jobs the same filename"
          : "or set trace.addresses to compact or wrap";
      throw jobError(
        job,
        log === undefined ? ["size"] : ["read_iolog"],
        `${problem}. The ${files} ${formatSize(map.spanBytes)}. Raise device.capacity, ${remedy}.`,
      );
    }
  }
}

export async function replayJobs(
  file: JobFile,
  given: Selection,
  options: PlanOptions & ReplayOptions,
): Promise<Result> {
  checkSettings(given);
  const load = loadOf(file, given);
  const selection = afterRamps(given, load);
  const source = footprintOf(load);
  const survey = { ...fitDevice(await scanVolumes(source, selection, options), selection), source };
  await checkFit(load, survey);
  if (survey.settings.sampleParts > 1) {
    throw new SettingsError(
      "A sampled run, as on a device past the engine's limit, has no true times for jobs to follow. Leave out " +
        "trace.sample, or lower device.capacity and the jobs' size.",
    );
  }
  const { timeNs } = limitOf(selection);
  const parameters = jobParameters(
    load.clones.map(({ pace }) => ({
      ...pace,
      runtimeNs: Math.min(pace.runtimeNs, timeNs - pace.startNs - pace.rampNs),
    })),
  );
  const device = await planDevice(source, survey, await readHostLayout(selection), options, parameters);
  try {
    return await new JobsReplay(load, survey, device as Device, options).run();
  } finally {
    await load.close();
  }
}
