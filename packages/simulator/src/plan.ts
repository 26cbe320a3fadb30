// The second step of a run: from a survey of the trace to a device that is ready for it.
import { samplingOf } from "@nandlab/config";
import { type CommandObserver, type RequestObserver, SettingsError } from "@nandlab/engine";
import { Device, type HostLayout, type HostOptions } from "./device.js";
import { foresee } from "./foresee.js";
import { checkClustersStay } from "./host-layout.js";
import { followAgeing, type SimulateOptions } from "./progress.js";
import type { RequestSource } from "./request-source.js";
import { SampledDevice } from "./sample/sampled-device.js";
import { isScattered } from "./sample/scattered.js";
import { checkHead, type Survey } from "./survey.js";

export interface PlanOptions extends SimulateOptions {
  /** Called as the replay starts, and again if it has to start over. */
  observe?(device: Device): RequestObserver | undefined;
  /** Likewise, for the commands that reach the device. */
  observeCommands?(): CommandObserver | undefined;
}

export function isObserved({ observe, observeCommands }: PlanOptions): boolean {
  return (observe ?? observeCommands) !== undefined;
}

/** Undefined if finding the future showed that the survey needs revising. */
export async function planDevice(
  trace: RequestSource,
  survey: Survey,
  layout: HostLayout | undefined,
  options: PlanOptions,
  parameters?: HostOptions["parameters"],
): Promise<Device | undefined> {
  const { settings } = survey;
  const isSampled = settings.sampleParts > 1;
  checkClustersStay(survey);
  if ((isObserved(options) || settings.value("explain")) && isSampled) {
    throw new SettingsError(
      "A sampled run, as on a device past the engine's limit, has no true requests or latencies to show. Leave out " +
        "explain, --perfetto and any log of them, or simulate a smaller device whole, if need be with trace.addresses set to compact.",
    );
  }
  await checkHead(trace, survey, options);
  const sampling = isSampled ? samplingOf(settings, await isScattered(trace, settings, options)) : undefined;
  const create = (build: WebAssembly.Module | undefined, host: HostOptions): Promise<Device> =>
    sampling === undefined
      ? Device.create(settings, build, { layout, namesEveryPage: survey.namesEveryPage, ...host })
      : SampledDevice.of(settings, sampling, build, { layout, ...host });
  const tapes = await foresee(trace, survey, create, options);
  if (survey.revise !== undefined) return undefined;
  const onCommand = options.observeCommands?.();
  const device = await create(undefined, { tapes, parameters, onCommand, onAgeing: followAgeing(options) });
  const observer = options.observe?.(device);
  if (observer !== undefined) device.engine.observe(observer);
  return device;
}
