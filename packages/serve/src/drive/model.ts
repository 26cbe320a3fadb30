// The one place where the live drive meets the simulator.
import { resolve } from "node:path";
import {
  formatSize,
  geometryOf,
  largestWhole,
  MAX_MAPPING_UNIT,
  Resolved,
  type Selection,
  type Settings,
  sizeLiteral,
} from "@nandlab/config";
import { type OpName, SettingsError } from "@nandlab/engine";
import {
  Device,
  Driver,
  type HostLayout,
  layoutByHand,
  readHostLayout,
  resolveWithoutTrace,
} from "@nandlab/simulator";
import type { DeviceCommand } from "./contents.js";

export interface ModelRequest {
  op: OpName;
  offset: number;
  length: number;
  timeUs: number;
  fua: boolean;
}

/** A client needs every address, so a live device is never sampled. */
function checkSize(selection: Selection, sizeBytes: number): void {
  const given = selection.value("device.capacity");
  const bytes = Math.max(sizeBytes, typeof given === "number" ? given : 0);
  const largest = largestWhole(selection);
  if (bytes <= largest) return;
  const smaller = sizeBytes > largest ? "Serve a smaller image" : "Lower device.capacity";
  const unit = geometryOf(selection, 1).pageSize * 2 ** Math.ceil(Math.log2(bytes / largest));
  const keys =
    unit > (selection.value("device.pageSize") as number) ? ["pageSize", "mappingUnit"] : ["mappingUnit"];
  const flags = keys.map((key) => `--set device.${key}=${sizeLiteral(unit)}`).join(" ");
  throw new SettingsError(
    `A live device of ${formatSize(bytes)} is past the engine's limit of ${formatSize(largest)} with these settings. ` +
      `${smaller}${unit <= MAX_MAPPING_UNIT ? `, or use ${flags} to map larger units` : ""}.`,
  );
}

/** The settings of a simulated device that holds the image. */
export function fitToImage(selection: Selection, image: string, sizeBytes: number): Resolved {
  if (selection.value("replay.queueDepth") !== undefined)
    throw new SettingsError(
      "replay.queueDepth has no meaning here, as the client sets the depth. Leave it out.",
    );
  if (selection.value("verify") && selection.value("hostCache.padding") === "always") {
    throw new SettingsError(
      "--verify takes padding to be zeros, which hostCache.padding = always would put on data. Leave out one of them.",
    );
  }
  checkSize(selection, sizeBytes);
  const fitted = Resolved.of(selection, sizeBytes);
  const capacity = fitted.number("device.capacity");
  if (capacity < sizeBytes) {
    throw new SettingsError(
      `The image has ${formatSize(sizeBytes)}, and the device only ${formatSize(capacity)}. Add --set device.capacity=auto.`,
    );
  }
  const config = fitted.config as Settings & { hostCache: { image?: string } };
  // The served image is followed as it changes, not read once.
  if (config.hostCache.image !== undefined && resolve(config.hostCache.image) === resolve(image))
    delete config.hostCache.image;
  return resolveWithoutTrace(config, selection.catalog);
}

/** The simulated stack, and the commands that its host sends. */
export class Model extends Driver {
  private constructor(
    private readonly stack: Device,
    private readonly commands: DeviceCommand[],
  ) {
    super(stack);
  }

  static async create(settings: Resolved): Promise<Model> {
    const commands: DeviceCommand[] = [];
    const layout = await readHostLayout(settings.selection);
    const device = await Device.create(settings, undefined, {
      layout,
      onCommand: (op, _timeNs, offset, length) => commands.push({ op, offset, length }),
    });
    device.engine.setClusterAreas((layout ?? layoutByHand(settings)).areas);
    return new Model(device, commands);
  }

  /** The least that a trim forgets. */
  get pageBytes(): number {
    return this.stack.settings.geometry.pageSize;
  }

  /** Whether the host cache pads clusters, and the settings do not say where they are. */
  get needsClusters(): boolean {
    const { selection } = this.stack.settings;
    const given = selection.value("hostCache.image") ?? selection.value("hostCache.clusterSize");
    return selection.settings.has("hostCache.image") && given === undefined;
  }

  /** After a warm-up, `finish` leaves in the caches what they held when it ended. */
  get hasWarmup(): boolean {
    return this.stack.settings.value("replay.warmup") !== 0;
  }

  setClusterAreas(areas: HostLayout["areas"]): void {
    this.stack.engine.setClusterAreas(areas);
  }

  /** The commands since the last call. They are gathered, as an error thrown inside the engine would break it. */
  takeCommands(): DeviceCommand[] {
    return this.commands.splice(0);
  }
}
