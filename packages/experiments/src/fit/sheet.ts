// A data sheet, and the loads that its figures stand for.
import {
  choice,
  clip,
  formatSize,
  isTree,
  KIB,
  MAX_MAPPING_UNIT,
  MIB,
  parseValue,
  real,
  size,
  suggest,
  type Tree,
} from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { CELLS } from "./closed-forms.js";
import { type Flow, jobOnDrive, type Load } from "./load.js";

export interface Sheet {
  capacity?: number;
  cell?: "tlc" | "qlc";
  mappingUnit?: number;
  sequentialRead?: number;
  /** Within the SLC cache, if there is one, as `randomWriteIops` then is too. */
  sequentialWrite?: number;
  slcCache?: number;
  sequentialWriteAfterCache?: number;
  randomReadIops?: number;
  randomWriteIops?: number;
  readLatencyUs?: number;
  writeLatencyUs?: number;
  driveWritesPerDay?: number;
}

export const SMALL = 4 * KIB;
const LARGE = 128 * KIB;
/** Makers round their figures, and measure each at its best. */
const SLACK = 1.05;
const CACHE_KEYS = ["slcCache", "sequentialWrite", "sequentialWriteAfterCache"] as const;
/** A consumer drive has no more flash than this. */
const FLASH_PER_CAPACITY = 1.15;

function keysOfSheet() {
  const rate = size("", { min: MIB });
  const iops = real("", { min: 10, max: 1e8 });
  const latency = real("", { min: 1, max: 1e5 });
  return {
    capacity: size("", { min: 64 * MIB }),
    cell: choice("", ["tlc", "qlc"], {}),
    mappingUnit: size("", { min: 512, max: MAX_MAPPING_UNIT }),
    sequentialRead: rate,
    sequentialWrite: rate,
    slcCache: size("", { min: 512 * MIB }),
    sequentialWriteAfterCache: rate,
    randomReadIops: iops,
    randomWriteIops: iops,
    readLatencyUs: latency,
    writeLatencyUs: latency,
    driveWritesPerDay: real("", { min: 0.001, max: 1000 }),
  };
}

function refuse(facts: string): never {
  throw new SettingsError(`${facts} No drive gives both. Check the figures and their units.`);
}

function checkCache(sheet: Sheet): void {
  const { capacity = 0, cell = "tlc", slcCache, sequentialWrite, sequentialWriteAfterCache } = sheet;
  if (slcCache === undefined && sequentialWriteAfterCache === undefined) return;
  if (slcCache === undefined || sequentialWrite === undefined || sequentialWriteAfterCache === undefined) {
    const missing = CACHE_KEYS.filter((key) => sheet[key] === undefined).map((key) => `sheet.${key}`);
    throw new SettingsError(
      `an SLC cache needs its size and the write rates within it and after it. Add ${missing.join(" and ")}. Reviews give what makers do not.`,
    );
  }
  if (sequentialWriteAfterCache >= sequentialWrite)
    refuse(
      "sheet.sequentialWriteAfterCache is not less than sheet.sequentialWrite, the rate within the cache.",
    );
  const most = (FLASH_PER_CAPACITY * capacity) / CELLS[cell].bits;
  if (slcCache > most)
    refuse(
      `sheet.slcCache is ${formatSize(slcCache)}, but with one bit a cell all the flash of sheet.capacity holds about ${formatSize(most)}.`,
    );
}

function checkTogether(sheet: Sheet): void {
  for (const [random, sequential] of [
    ["randomReadIops", "sequentialRead"],
    ["randomWriteIops", "sequentialWrite"],
  ] as const) {
    const [rate, most] = [(sheet[random] ?? 0) * SMALL, sheet[sequential] ?? Infinity];
    if (rate > SLACK * most)
      refuse(
        `sheet.${random} comes to ${formatSize(rate)} a second, which is more than sheet.${sequential}, ${formatSize(most)}.`,
      );
  }
  const { randomReadIops = Infinity, readLatencyUs = Infinity, sequentialRead = Infinity } = sheet;
  if (SLACK * Math.min(randomReadIops, sequentialRead / SMALL) < 1e6 / readLatencyUs) {
    const key = randomReadIops < sequentialRead / SMALL ? "randomReadIops" : "sequentialRead";
    refuse(`By sheet.readLatencyUs, reads at depth 1 alone would be faster than sheet.${key}.`);
  }
}

export function readSheet({ sheet: table, ...others }: Tree, file: string): Sheet {
  const keys = keysOfSheet();
  try {
    if (!isTree(table))
      throw new SettingsError(
        "this is neither fio's JSON output nor a data sheet, which starts with the line [sheet].",
      );
    for (const key of Object.keys(others))
      throw new SettingsError(
        `${clip(key)} is outside [sheet]. Move it there, or hold a setting with --set.`,
      );
    const sheet: Sheet = Object.fromEntries(
      Object.entries(table).map(([key, input]) => {
        if (!Object.hasOwn(keys, key))
          throw new SettingsError(`a data sheet has no key ${clip(key)}. ${suggest(key, Object.keys(keys))}`);
        return [key, parseValue(`sheet.${key}`, keys[key as keyof Sheet], input)];
      }),
    );
    if (sheet.capacity === undefined)
      throw new SettingsError('the sheet has no capacity. Add one, such as capacity = "3.84TB".');
    checkTogether(sheet);
    checkCache(sheet);
    return sheet;
  } catch (error) {
    throw error instanceof SettingsError ? new SettingsError(`${file}: ${error.message}`) : error;
  }
}

/** A sheet seldom names its depth. It is 256, or twice what the IOPS and the latency need. */
export function sheetDepth({ randomReadIops = 0, readLatencyUs = 80 }: Sheet): number {
  return Math.max(256, 2 ** Math.ceil(Math.log2((2 * randomReadIops * readLatencyUs) / 1e6)));
}

/** By the key of each figure that the sheet has. */
export function loadsOfSheet(sheet: Sheet): Map<keyof Sheet, Load> {
  const loads = new Map<keyof Sheet, Load>();
  const add = (
    key: keyof Sheet,
    rw: string,
    bytes: number,
    depth: number,
    figures: Flow["figures"],
  ): void => {
    if (sheet[key] === undefined) return;
    const iops = figures.iops ?? Math.min(2000, Math.ceil(1e5 / (figures.meanUs as number)));
    const isPaced = figures.iops === undefined;
    const job = jobOnDrive(
      { rw, bs: bytes, iodepth: depth, ioengine: "null", rate_iops: isPaced ? iops : 0 },
      key,
    );
    const op = rw.endsWith("read") ? "read" : "write";
    const flow: Flow = { job: 0, op, bytes, isRandom: job.isRandom, depth, iops, isPaced, figures };
    const isInCache =
      sheet.slcCache !== undefined && (key === "sequentialWrite" || key === "randomWriteIops");
    loads.set(key, { name: `sheet.${key}`, isFromSheet: true, isInCache, jobs: [job], flows: [flow] });
  };
  for (const key of ["sequentialRead", "sequentialWrite", "sequentialWriteAfterCache"] as const)
    add(key, key === "sequentialRead" ? "read" : "write", LARGE, 128, { iops: (sheet[key] ?? 0) / LARGE });
  add("randomReadIops", "randread", SMALL, sheetDepth(sheet), { iops: sheet.randomReadIops });
  add("randomWriteIops", "randwrite", SMALL, 128, { iops: sheet.randomWriteIops });
  add("readLatencyUs", "randread", SMALL, 1, { meanUs: sheet.readLatencyUs });
  // A write of part of a unit waits for a read of the rest.
  add("writeLatencyUs", "write", Math.max(SMALL, sheet.mappingUnit ?? 0), 1, {
    meanUs: sheet.writeLatencyUs,
  });
  return loads;
}
