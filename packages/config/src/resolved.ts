import { SettingsError } from "@nandlab/engine";
import { LAYER_NAMES } from "./catalog/index.js";
import { slcBlocksOf, smallerSlcCache } from "./catalog/slc-cache.js";
import type { Context, Geometry, StreamLayout } from "./context.js";
import { parseDuration } from "./duration.js";
import { refuseForesight } from "./foresight.js";
import {
  checkCapacity,
  checkShape,
  fullBlockPages,
  geometryOf,
  largestCapacity,
  mayShortenBlocks,
  samplePartsOf,
  shortenedBlockPages,
  WANTED_SUPERBLOCKS,
} from "./geometry.js";
import { nest, prefixed } from "./keys.js";
import type { Preset } from "./preset.js";
import type { Selection } from "./selection.js";
import { isDerived } from "./setting.js";
import type { Config } from "./settings-type.js";
import { formatCount, formatSize, parseSize } from "./units.js";

/** On fewer blocks, the few that an FTL holds back would be much of the spare space, and decide the result. */
const LEAST_AUTOMATIC_BLOCKS = 64;

function alwaysShortensBlocks(selection: Selection): boolean {
  return mayShortenBlocks(selection) && selection.preset?.shortensBlocks === true;
}

/** The settings of a run on a device of known capacity: every default has its value. */
export class Resolved implements Context {
  readonly geometry: Geometry;

  private constructor(
    readonly selection: Selection,
    private readonly capacity: number,
    shortensBlocks = alwaysShortensBlocks(selection),
  ) {
    const pagesPerBlock = shortensBlocks
      ? shortenedBlockPages(selection, capacity)
      : fullBlockPages(selection);
    this.geometry = geometryOf(selection, capacity, pagesPerBlock);
  }

  /** Throws if the device or a policy cannot run. `spanBytes` is what an automatic capacity must hold. */
  static of(selection: Selection, spanBytes = 0): Resolved {
    checkShape(selection);
    const given = selection.value("device.capacity");
    const resolved =
      typeof given === "number" ? Resolved.sized(selection, given) : Resolved.fit(selection, spanBytes);
    checkCapacity(selection, resolved.capacity);
    const refusal = resolved.refusal();
    if (refusal !== undefined) throw new SettingsError(refusal);
    return resolved;
  }

  private static sized(selection: Selection, capacity: number): Resolved {
    const device = new Resolved(selection, capacity);
    const lacksSpare = device.usableSpareBlocks < 0;
    return lacksSpare && mayShortenBlocks(selection) ? new Resolved(selection, capacity, true) : device;
  }

  /** The least device that holds the span and has the spare blocks that the FTL needs. */
  private static fit(selection: Selection, spanBytes: number): Resolved {
    const superblockOf = (bytes: number): number => new Resolved(selection, bytes).geometry.superblockBytes;
    const largest = largestCapacity(selection);
    const leastBlocks = alwaysShortensBlocks(selection) ? WANTED_SUPERBLOCKS : LEAST_AUTOMATIC_BLOCKS;
    const least = Math.max(spanBytes, Math.min(leastBlocks * superblockOf(1), largest));
    const sized = (bytes: number): Resolved =>
      new Resolved(selection, Math.ceil(bytes / superblockOf(bytes)) * superblockOf(bytes));
    for (let device = sized(least); device.capacity <= largest; device = sized(device.capacity * 1.05)) {
      if (device.usableSpareBlocks >= 0) return device;
    }
    return sized(least);
  }

  get streams(): StreamLayout {
    const { placement, ftl } = this.selection.policies;
    return (placement.streams ?? ftl.streams)?.(this) ?? { count: 1, fanOut: 1 };
  }

  /** The warm-up is a number of requests or a time. The other is zero. */
  get warmup(): { requests: number; timeNs: number } {
    const warmup = this.value("replay.warmup") as number | string;
    return typeof warmup === "number"
      ? { requests: warmup, timeNs: 0 }
      : { requests: 0, timeNs: parseDuration(warmup) ?? 0 };
  }

  /** One part in so many of the device is simulated. */
  get sampleParts(): number {
    return samplePartsOf(this.selection, this.capacity);
  }

  get hasShortenedBlocks(): boolean {
    return this.geometry.flashPagesPerBlock < fullBlockPages(this.selection);
  }

  get neededSpareBlocks(): number {
    return this.selection.policies.ftl.spareBlocks?.of(this) ?? 0;
  }

  /** The spare blocks beyond those that the FTL and the SLC cache must have. */
  get usableSpareBlocks(): number {
    return this.geometry.spareBlocks - this.neededSpareBlocks - slcBlocksOf(this).least;
  }

  get mapsPages(): boolean {
    return this.selection.policies.ftl.excludes?.gc === undefined;
  }

  value(key: string): unknown {
    if (key === "device.capacity") return this.capacity;
    if (key === "trace.sample" && this.sampleParts > 1) return this.sampleParts;
    if (key === "device.pagesPerBlock") return this.geometry.flashPagesPerBlock;
    const value = this.selection.value(key);
    if (key === "device.eraseUs" && this.selection.originOf(key) === "preset") {
      // A shortened block takes its share of the time, so that erasing costs a byte as much as before.
      const share = this.geometry.flashPagesPerBlock / fullBlockPages(this.selection);
      return Math.round((value as number) * share * 1000) / 1000;
    }
    // A preset's SLC cache keeps its share of the capacity.
    if (key === "slcCache.size" && value !== undefined && this.selection.originOf(key) === "preset") {
      const { capacity } = (this.selection.preset as Preset).settings.device as { capacity: string };
      return Math.round(((value as number) * this.capacity) / (parseSize(capacity) as number));
    }
    const fallback = this.selection.settings.get(key)?.default;
    return value === undefined && isDerived(fallback) ? fallback.of(this) : value;
  }

  number(key: string): number {
    const value = this.value(key);
    if (typeof value !== "number")
      throw new Error(`The catalog asked for ${key} as a number, and it is ${value}.`);
    return value;
  }

  get config(): Config {
    const keys = [...this.selection.settings.keys()].filter((key) => key !== "preset");
    return nest(keys.map((key) => [key, this.value(key)])) as Config;
  }

  /** All that the engine may ask for by name. An unset setting reaches it as zero. */
  parameters(): (key: string) => unknown {
    const computed = new Map([
      ...prefixed("geometry", { ...this.geometry }),
      ["replay.warmupRequests", this.warmup.requests],
      ["replay.warmupNs", this.warmup.timeNs],
      ["controller.idleBlocks", Math.floor(this.number("controller.idleFreeShare") * this.usableSpareBlocks)],
      ...LAYER_NAMES.flatMap((layer) =>
        Object.entries(this.selection.policies[layer].parameters?.(this) ?? {}),
      ),
    ]);
    return (key) =>
      computed.get(key) ?? this.value(key) ?? (this.selection.settings.has(key) ? 0 : undefined);
  }

  private refusal(): string | undefined {
    if (this.value("device.age") !== 0 && this.geometry.filledPages === 0) {
      return "device.age rewrites filled pages, and device.fill leaves none. Raise the fill, or set the age to 0.";
    }
    if (this.value("replay.speed") !== 1 && this.value("replay.queueDepth") !== undefined) {
      return "replay.speed scales the trace's clock, which replay.queueDepth ignores. Leave out one of them: in a closed loop, a deeper queue raises the load.";
    }
    if (
      this.value("controller.idleUs") !== undefined &&
      !this.mapsPages &&
      this.selection.originOf("controller.idleUs") === "given"
    ) {
      return `controller.idleUs starts folding and garbage collection, and ftl.type = ${this.value("ftl.type")} does neither. Leave it out, or use --set ftl.type=page.`;
    }
    const { policies, foresights } = this.selection;
    const reasons = LAYER_NAMES.map((layer) => policies[layer].refuse?.(this));
    reasons.push(...foresights.map((foresight) => refuseForesight(this, foresight, foresights)));
    return reasons.find((reason) => reason !== undefined) ?? this.belowMinimum() ?? this.lackOfSpare();
  }

  private belowMinimum(): string | undefined {
    for (const [key, { minimum, show }] of this.selection.settings) {
      if (minimum === undefined) continue;
      const value = this.value(key);
      if (typeof value !== "number" || value >= minimum.of(this)) continue;
      const policy = this.value(`${key.split(".")[0]}.type`);
      return `${key} is ${show(value)}, and ${policy} needs at least ${show(minimum.of(this))} (${minimum.rule}). Raise it.`;
    }
    return undefined;
  }

  private lackOfSpare(): string | undefined {
    const { spareBlocks, logicalBlocks } = this.geometry;
    const needed = this.neededSpareBlocks;
    const cached = slcBlocksOf(this).least;
    if (this.usableSpareBlocks >= 0) return undefined;
    const { name, spareBlocks: need } = this.selection.policies.ftl;
    const least = Number((((needed + cached) / logicalBlocks) * 1.005).toPrecision(3));
    const placed =
      this.selection.policies.placement.streams === undefined ? "" : ` with ${this.value("placement.type")}`;
    return (
      `Too little spare space: device.overProvisioning = ${this.value("device.overProvisioning")} gives this ` +
      `${formatSize(this.capacity)} device ${formatCount(spareBlocks)} spare blocks, and the minimum for the ${name} ` +
      `FTL${placed} is ${formatCount(needed)} (${need?.rule}). ` +
      (cached === 0
        ? `Set it to at least ${least}, or raise device.capacity.`
        : `${smallerSlcCache(this, spareBlocks - needed)} To keep this cache, set device.overProvisioning to at least ${least}.`)
    );
  }
}
