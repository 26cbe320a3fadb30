// The drive that is being fitted: its settings for any values of the unknowns, and where each setting comes from.
import { flatten, KIB, MIB, Selection, sizeLiteral, type Tree } from "@nandlab/config";
import { amplificationAt, CELLS, closedForms, type Shape, SLOW_READ_SHARE } from "./closed-forms.js";
import type { Load } from "./load.js";
import type { Sheet } from "./sheet.js";
import { KEYS, type Key, NO_OVERLAP_US, UNKNOWNS, type Unknown, type Values } from "./unknowns.js";

export type Origin = "fitted" | "held" | "assumed";

/** It gives the blocks' length and erase time, and shortens both on a small capacity. */
const PRESET = "datacenter-tlc";
const USUAL_CAPACITY = "960GB";
/** The engine's limit on the mapping units of a superblock. */
const SUPERBLOCK_UNITS = 2 ** 20;
const LEAST_SUPERBLOCKS = 200;
const CACHED_PROGRAMS_PER_DIE = 4;
const WARRANTY_DAYS = 5 * 365;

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
  private readonly held: ReadonlyMap<string, unknown>;
  /** The preset, with what the sheet states and what is held. */
  private readonly base: Selection;
  private readonly stated: Tree;
  private readonly shape: Shape;
  private readonly planes: number;
  private readonly bits: number;

  constructor(
    loads: readonly Load[],
    private readonly sheet: Sheet,
    held: readonly Tree[],
  ) {
    const { capacity, mappingUnit, cell = "tlc" } = sheet;
    this.held = flatten(...held);
    this.stated = {
      ...(capacity && {
        "device.capacity": capacity % 1e9 === 0 ? `${capacity / 1e9}GB` : sizeLiteral(capacity),
      }),
      ...(mappingUnit && {
        "device.mappingUnit": sizeLiteral(mappingUnit),
        "device.pageSize": sizeLiteral(Math.max(16 * KIB, mappingUnit)),
      }),
      ...(sheet.cell && { "device.pagesPerProgram": CELLS[cell].bits }),
    };
    this.base = Selection.strict({ preset: PRESET, "device.capacity": USUAL_CAPACITY }, this.stated, ...held);
    this.bits = this.number("device.pagesPerProgram");
    const pageBytes = this.number("device.pageSize");
    const mostPlanes =
      (this.number("device.capacity") || Infinity) / LEAST_SUPERBLOCKS / (this.bits * pageBytes);
    const shape = {
      cell,
      pageBytes,
      unitBytes: this.number("device.mappingUnit") || pageBytes,
      mostDies: mostPlanes,
      channels: this.heldNumber("device.channels"),
    };
    const { channels, values } = closedForms(loads, shape);
    this.shape = { ...shape, channels };
    this.start = this.withHeld(values);
    this.free = KEYS.filter((key) => this.isOpen(key) && UNKNOWNS[key].isDecidedBy(loads));

    // Planes only scale a program's size and time, so their number is the one that gives the cell's usual time.
    const dies = channels * this.start["device.diesPerChannel"];
    const wanted =
      (CELLS[cell].programUs * values["device.programUs"]) / (1e6 * dies * this.bits * pageBytes);
    const most = Math.min(mostPlanes / dies, this.mostBlockPages(dies) / this.number("device.pagesPerBlock"));
    this.planes =
      this.heldNumber("device.planes") ??
      [4, 2].find((planes) => planes <= Math.min(1.4 * wanted, most)) ??
      1;
  }

  /** Whether a fit may set it. */
  isOpen(key: string): boolean {
    return !this.held.has(key) && this.base.settings.has(key);
  }

  /** Where the search would start on the same shape, from these loads alone. */
  startFrom(loads: readonly Load[]): Values {
    return this.withHeld(closedForms(loads, this.shape).values);
  }

  cacheBytes(values: Values): number {
    const programs = CACHED_PROGRAMS_PER_DIE * this.diesOf(values);
    return this.heldNumber("controller.writeCache") ?? MIB * Math.ceil((programs * this.programBytes) / MIB);
  }

  /** With dotted keys. */
  settingsOf(values: Values): Tree {
    const { cell, pageBytes, unitBytes, channels } = this.shape;
    const dies = this.diesOf(values);
    const cycleUs = (1e6 * dies * this.programBytes) / values["device.programUs"];
    const transfersUs = this.planes * this.bits * values["device.transferUs"];
    const blockPages = Math.floor(this.mostBlockPages(dies * this.planes) / this.bits) * this.bits;
    const spare = values["device.overProvisioning"];
    const cycles =
      ((this.sheet.driveWritesPerDay ?? 0) * WARRANTY_DAYS * amplificationAt(spare)) / (1 + spare);
    const own: Tree = {
      preset: PRESET,
      "device.capacity": USUAL_CAPACITY,
      "device.pageSize": sizeLiteral(pageBytes),
      "device.mappingUnit": sizeLiteral(unitBytes),
      "device.pagesPerProgram": this.bits,
      ...this.stated,
      ...(blockPages < this.number("device.pagesPerBlock") && { "device.pagesPerBlock": blockPages }),
      "device.planes": this.planes,
      "device.channels": channels,
      "device.slowReadShare": SLOW_READ_SHARE,
      "controller.suspend": true,
      "controller.gc": "paced",
      ...values,
      "device.programUs": rounded(Math.max(0.1 * cycleUs, cycleUs - transfersUs)),
      "device.endurance": Math.ceil(cycles) || CELLS[cell].endurance,
      ...(values["controller.writeOverlapUs"] === NO_OVERLAP_US && { "controller.writeOverlapUs": 0 }),
      "controller.writeCache": sizeLiteral(this.cacheBytes(values)),
      "wearLeveling.type": "static",
    };
    const taken = Object.entries(own).filter(([key]) => this.base.settings.has(key));
    return Object.fromEntries([...taken, ...this.held]);
  }

  /** What the sheet states of the drive's shape counts as held. */
  originOf(key: string): Origin {
    if (this.held.has(key) || (key in this.stated && key !== "device.pageSize")) return "held";
    const isRated = key === "device.endurance" && this.sheet.driveWritesPerDay !== undefined;
    return isRated || this.free.includes(key as Key) ? "fitted" : "assumed";
  }

  private get programBytes(): number {
    return this.planes * this.bits * this.shape.pageBytes;
  }

  private diesOf(values: Values): number {
    return (this.shape.channels as number) * values["device.diesPerChannel"];
  }

  private mostBlockPages(planes: number): number {
    return (SUPERBLOCK_UNITS * this.shape.unitBytes) / this.shape.pageBytes / planes;
  }

  private withHeld(values: Values): Values {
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
