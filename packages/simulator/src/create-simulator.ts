import {
  type Catalog,
  formatSize,
  largestWhole,
  type PluginOptions,
  Resolved,
  Selection,
  type SettingsArgument,
  type SettingsWithPlugins,
  type SharedSettings,
} from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { Device } from "./device.js";
import { Driver, type Ending } from "./driver.js";
import { catalogOf } from "./plugins.js";
import type { Request } from "./request.js";
import type { Result, ResultWithPlugins } from "./result/result.js";

/** A device that a program drives: one request at a time with `submit`, or many with `enqueue` and `advance`. */
export interface Simulator<Figures extends Result = Result> {
  /** Serves a request to its end, and returns its latency in microseconds. */
  submit(request: Request): number;
  /** Hands a request to the device, and returns its id. Without `timeUs` it arrives at the time last advanced to. */
  enqueue(request: Request): number;
  /**
   * Lets time pass, and returns the enqueued requests that have ended by then, each once and in the order of their
   * ends. `Infinity` waits for them all.
   */
  advance(timeUs: number): Ending[];
  /**
   * The earliest time at which `advance` can return something, or `Infinity` if no enqueued request is left. It is
   * never later than the next end. It may be earlier, so advance to it and ask again.
   */
  nextEventUs(): number;
  /** The result so far. Caches keep what they hold. */
  result(): Figures;
  /** Drains every cache, and returns the final result. No request may follow. */
  finish(): Figures;
}

/** Refuses the settings that only a trace could honour. */
function checkSelection(selection: Selection): void {
  if (selection.value("device.capacity") === "auto") {
    throw new SettingsError('With no trace to fit it to, device.capacity must be given, such as "1GiB".');
  }
  const needsTrace = {
    "replay.limit": selection.value("replay.limit") !== undefined,
    "replay.repeat": selection.value("replay.repeat") !== 1,
    "replay.speed": selection.value("replay.speed") !== 1,
    "replay.firstPassWrites": selection.value("replay.firstPassWrites") === true,
    "trace.addresses = compact": selection.value("trace.addresses") === "compact",
    "trace.sample": !["auto", 1].includes(selection.value("trace.sample") as string | number),
  };
  for (const [setting, isSet] of Object.entries(needsTrace)) {
    if (isSet) throw new SettingsError(`${setting} needs a trace. Leave it out, or call simulate.`);
  }
}

export function simulatorOf(device: Device): Simulator {
  const driver = new Driver(device);
  return {
    submit: (request) => driver.submit(request),
    enqueue: (request) => driver.enqueue(request),
    advance: (timeUs) => driver.advance(timeUs),
    nextEventUs: () => (driver.hasOutstanding ? driver.nextEventUs : Number.POSITIVE_INFINITY),
    result: () => driver.result(),
    finish: () => driver.finish(),
  };
}

/** The settings of a device that is driven with no trace. Its controller is queued only if they ask for that. */
export function resolveWithoutTrace(settings: object, catalog: Catalog): Resolved {
  const selection = Selection.strict(catalog, settings);
  checkSelection(selection);
  const namesController = [...selection.settings.keys()].some(
    (key) => key.startsWith("controller.") && selection.originOf(key) !== "default",
  );
  const resolved = Resolved.of(
    namesController ? selection : selection.with({ controller: { type: "in-order" } }),
  );
  if (resolved.sampleParts === 1) return resolved;
  throw new SettingsError(
    `A ${formatSize(resolved.number("device.capacity"))} device is past the engine's limit of ${formatSize(largestWhole(selection))} with these settings, and a ` +
      "sample of it gives no latencies. Lower device.capacity, or pass the requests to simulate.",
  );
}

/** With plugins, which the settings may name. */
export function createSimulator(
  settings: SettingsWithPlugins,
  options: PluginOptions,
): Promise<Simulator<ResultWithPlugins>>;
/** Builds a device to drive from a program. `device.capacity` must be given. */
export function createSimulator<Given extends SharedSettings = never>(
  settings?: SettingsArgument<Given>,
): Promise<Simulator>;
export async function createSimulator(settings: object = {}, options?: PluginOptions): Promise<Simulator> {
  return simulatorOf(await Device.create(resolveWithoutTrace(settings, catalogOf(options?.plugins))));
}
