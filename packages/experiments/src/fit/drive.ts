// The drive that is being fitted: its settings for any values of the unknowns, and where each setting comes from.
import { flatten, KIB, MIB, Selection, sizeLiteral, type Tree } from "@nandlab/config";
import { amplificationAt, CELLS, closedForms, type Shape, SLOW_READ_SHARE } from "./closed-forms.js";
import type { Load } from "./load.js";
import type { Sheet } from "./sheet.js";
import { cacheSettings, cellsUs, type Program } from "./slc-cache.js";
import { isShownBy, KEYS, type Key, UNKNOWNS, type Unknown, type Values } from "./unknowns.js";

export type Origin = "fitted" | "held" | "assumed";

/** It gives the blocks' length and erase time, and shortens both on a small capacity. */
const PRESET = "datacenter-tlc";
const USUAL_CAPACITY = "960GB";
/** The engine's limit on the mapping units of a superblock. */
const SUPERBLOCK_UNITS = 2 ** 20;
const LEAST_SUPERBLOCKS = 200;
const CACHED_PROGRAMS_PER_DIE = 4;
const WARRANTY_DAYS = 5 * 365;
const INTAKE = "controller.writeIntervalUs";
const LINK = "link.bytesPerSecond";

const asSold = (bytes: number): unknown => (bytes % 1e9 === 0 ? `${bytes / 1e9}GB` : sizeLiteral(bytes));
const rounded = (value: number): number => Number(value.toPrecision(4));

/** The nearest value that the setting takes. */
export function allowed(key: Key, value: number): number {
  const { least, most, isWhole }: Unknown = UNKNOWNS[key];
  const within = Math.min(most, Math.max(least, value));
  return isWhole ? Math.round(within) : rounded(within);
}

export class Drive {
  /** The unknowns that are not held, and of which the input says something. */
  readonly free: Key[];
  readonly start: Values;
  /** The settings that the sheet's figures within an SLC cache give. */
  readonly ofCache: string[] = [];
  private readonly held: ReadonlyMap<string, unknown>;
  /** The preset, with what the sheet states and what is held. */
  private readonly base: Selection;
  private readonly stated: Tree;
  private readonly shape: Shape;

  constructor(
    loads: readonly Load[],
    private readonly sheet: Sheet,
    held: readonly Tree[],
  ) {
    const { capacity, mappingUnit, slcCache, cell = "tlc" } = sheet;
    this.held = flatten(...held);
    this.stated = {
      ...(capacity && { "device.capacity": asSold(capacity) }),
      ...(slcCache && { "slcCache.type": "dynamic", "slcCache.size": asSold(slcCache) }),
      ...(mappingUnit && {
        "device.mappingUnit": sizeLiteral(mappingUnit),
        "device.pageSize": sizeLiteral(Math.max(16 * KIB, mappingUnit)),
      }),
      ...(sheet.cell && { "device.pagesPerProgram": CELLS[cell].bits }),
    };
    this.base = Selection.strict({ preset: PRESET, "device.capacity": USUAL_CAPACITY }, this.stated, ...held);
    const [bits, pageBytes] = [this.number("device.pagesPerProgram"), this.number("device.pageSize")];
    const unitBytes = this.number("device.mappingUnit") || pageBytes;
    const shape = {
      cell,
      programUs: this.heldNumber("device.programUs") ?? CELLS[cell].programUs,
      bits,
      pageBytes,
      unitBytes,
      channels: this.heldNumber("device.channels"),
      mostPlanes: (this.number("device.capacity") || Infinity) / LEAST_SUPERBLOCKS / (bits * pageBytes),
      superblockPlanes: (SUPERBLOCK_UNITS * unitBytes) / pageBytes / this.number("device.pagesPerBlock"),
    };
    const { channels, values } = closedForms(loads, shape);
    this.shape = { ...shape, channels };
    this.free = KEYS.filter((key) => this.isOpen(key) && isShownBy(key, loads));
    if (slcCache) this.ofCache.push("slcCache.programUs");
    if (slcCache && sheet.randomWriteIops && !this.free.includes(INTAKE)) this.ofCache.push(INTAKE);
    this.start = this.withGiven(values);
  }

  /** Whether a fit may set it. */
  isOpen(key: string): boolean {
    return !this.held.has(key) && this.base.settings.has(key);
  }

  /** Where the search would start on the same shape, from these loads alone. */
  startFrom(loads: readonly Load[]): Values {
    return this.withGiven(closedForms(loads, this.shape).values);
  }

  cacheBytes(values: Values): number {
    const programs = CACHED_PROGRAMS_PER_DIE * this.diesOf(values);
    return (
      this.heldNumber("controller.writeCache") ??
      MIB * Math.ceil((programs * this.programBytes(values)) / MIB)
    );
  }

  /** With dotted keys. */
  settingsOf(values: Values): Tree {
    if (this.sheet.slcCache === undefined) return this.settingsWith(values, {});
    const cache = cacheSettings(this.sheet, this.programOf(values), this.held.get("slcCache.whenFull"));
    return this.settingsWith(values, cache);
  }

  /** The drive once any SLC cache is full, as one that has none and writes as fast. */
  pastCache(values: Values): Tree {
    return { ...this.settingsWith(values, {}), ...(this.sheet.slcCache && { "slcCache.size": 0 }) };
  }

  private programOf(values: Values): Program {
    const bytes = this.diesOf(values) * this.programBytes(values);
    return {
      bytes,
      cycleUs: (1e6 * bytes) / values["device.programUs"],
      transfersUs: values["device.planes"] * this.shape.bits * values["device.transferUs"],
      readsUs: values["device.readUs"] / 2,
    };
  }

  private settingsWith(values: Values, cache: Tree): Tree {
    const { cell, bits, pageBytes, unitBytes, channels, superblockPlanes } = this.shape;
    const planes = values["device.planes"];
    const dies = this.diesOf(values);
    const { cycleUs, transfersUs } = this.programOf(values);
    const fullPages = this.number("device.pagesPerBlock");
    const blockPages = bits * Math.floor((fullPages * superblockPlanes) / (dies * planes * bits));
    const spare = values["device.overProvisioning"];
    const cycles =
      ((this.sheet.driveWritesPerDay ?? 0) * WARRANTY_DAYS * amplificationAt(spare)) / (1 + spare);
    const own: Tree = {
      preset: PRESET,
      "device.capacity": USUAL_CAPACITY,
      "device.pageSize": sizeLiteral(pageBytes),
      "device.mappingUnit": sizeLiteral(unitBytes),
      "device.pagesPerProgram": bits,
      ...this.stated,
      ...(dies * planes > superblockPlanes && { "device.pagesPerBlock": blockPages }),
      "device.channels": channels,
      "device.slowReadShare": SLOW_READ_SHARE,
      "controller.suspend": true,
      "controller.gc": "paced",
      ...Object.fromEntries(
        KEYS.map((key) => [key, values[key] === (UNKNOWNS[key] as Unknown).off ? 0 : values[key]]),
      ),
      "device.programUs": cellsUs(cycleUs, transfersUs),
      "device.endurance": Math.ceil(cycles) || CELLS[cell].endurance,

      "controller.writeCache": sizeLiteral(this.cacheBytes(values)),
      "wearLeveling.type": "static",
      ...cache,
    };
    const taken = Object.entries(own).filter(([key]) => this.base.settings.has(key));
    return Object.fromEntries([...taken, ...this.held]);
  }

  /** What the sheet states of the drive's shape counts as held. */
  originOf(key: string): Origin {
    if (this.held.has(key) || (key in this.stated && !/\.(pageSize|type)$/.test(key))) return "held";
    const isRated = key === "device.endurance" && this.sheet.driveWritesPerDay !== undefined;
    return isRated || this.ofCache.includes(key) || this.free.includes(key as Key) ? "fitted" : "assumed";
  }

  private programBytes(values: Values): number {
    return values["device.planes"] * this.shape.bits * this.shape.pageBytes;
  }

  private diesOf(values: Values): number {
    return (this.shape.channels as number) * values["device.diesPerChannel"];
  }

  /** With what is held, and what writes within an SLC cache need. The controller's intake limits the random ones. */
  private withGiven(found: Values): Values {
    const { slcCache, sequentialWrite = 0, randomWriteIops = 0 } = this.sheet;
    const values = { ...found };
    if (this.ofCache.includes(INTAKE)) values[INTAKE] = 1e6 / randomWriteIops;
    if (slcCache && !this.free.includes(LINK)) values[LINK] = Math.max(values[LINK], 1.2 * sequentialWrite);
    const entries = KEYS.map((key) => [
      key,
      (key !== "device.programUs" && this.heldNumber(key)) || allowed(key, values[key]),
    ]);
    return Object.fromEntries(entries) as Values;
  }

  private number(key: string): number {
    return Number(this.base.value(key));
  }

  private heldNumber(key: string): number | undefined {
    return this.held.has(key) ? this.number(key) : undefined;
  }
}
