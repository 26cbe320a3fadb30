// Whether a file's first requests are in the units that its format has.
import { TIME_UNITS, type TimeUnit } from "@nandlab/config";
import { Op, SECTOR_BYTES } from "@nandlab/engine";
import { fractionNs, type Units, type WrittenTime } from "../request.js";

/** A request's address and size, as the file writes them. */
export interface Extent {
  op: Op;
  offset: number;
  length: number;
}

const PAGE_BYTES = 4096;
const FIRST_LOOK = 64;
/** As sectors this is 32 MiB, which no block layer sends in one request. */
const HUGE_SIZE = 65_536;

const isAligned = (value: number): boolean => value % SECTOR_BYTES === 0;

function most(values: readonly number[], test: (value: number) => boolean): boolean {
  return values.filter(test).length > values.length / 2;
}

export function unitWord(bytes: number): string {
  return { 1: "byte", [SECTOR_BYTES]: "sector", [PAGE_BYTES]: "4KiB" }[bytes] ?? String(bytes);
}

export interface Suspicion {
  units: Units;
  evidence: string;
  isCertain?: boolean;
}

/** For a format that counts in sectors. A tracer's addresses are beyond doubt, and its requests may be large. */
function suspectBytes(extents: readonly Extent[], units: Units, isTracer: boolean): Suspicion | undefined {
  const [offsets, sizes] = [extents.map(({ offset }) => offset), extents.map(({ length }) => length)];
  const hasByteOffsets = !isTracer && units.offsetUnit === SECTOR_BYTES && offsets.every(isAligned);
  const isLarge = most(sizes, (size) => size >= PAGE_BYTES);
  if (units.sizeUnit === SECTOR_BYTES && sizes.every(isAligned) && (hasByteOffsets || isLarge)) {
    return {
      units: { offsetUnit: hasByteOffsets ? 1 : units.offsetUnit, sizeUnit: 1 },
      evidence: `every ${hasByteOffsets ? "offset and size" : "size"} is a multiple of 512, as if in bytes`,
      isCertain:
        (hasByteOffsets || isTracer) &&
        Math.max(...sizes) >= HUGE_SIZE &&
        Math.min(...sizes) <= HUGE_SIZE / 4,
    };
  }
  const distinct = new Set(offsets).size;
  const arePages = distinct >= 3 && offsets.every((offset) => offset % PAGE_BYTES === 0);
  const isSmall = most(sizes, (size) => size * units.sizeUnit < SECTOR_BYTES * SECTOR_BYTES);
  if (!hasByteOffsets || !isSmall || !(distinct >= 8 || (arePages && Math.max(...offsets) >= 2 ** 24)))
    return undefined;
  return {
    units: { ...units, offsetUnit: 1 },
    evidence: "every offset is a multiple of 512, as if in bytes",
  };
}

/** For a format that counts in bytes. */
function suspectSectors(extents: readonly Extent[], units: Units): Suspicion | undefined {
  const [offsets, sizes] = [extents.map(({ offset }) => offset), extents.map(({ length }) => length)];
  const isRagged = units.offsetUnit === 1 && most(offsets, (offset) => !isAligned(offset));
  if (units.sizeUnit === 1 && most(sizes, (size) => size < SECTOR_BYTES)) {
    return {
      units: { offsetUnit: isRagged ? SECTOR_BYTES : units.offsetUnit, sizeUnit: SECTOR_BYTES },
      evidence: "most sizes are under a sector, as if they counted sectors",
    };
  }
  if (!isRagged || new Set(offsets).size < 3 || !sizes.every((size) => isAligned(size * units.sizeUnit)))
    return undefined;
  const countsPages = extents.some(
    ({ offset, length }, index) =>
      extents[index + 1]?.offset === offset + (length * units.sizeUnit) / PAGE_BYTES,
  );
  return {
    units: { ...units, offsetUnit: countsPages ? PAGE_BYTES : SECTOR_BYTES },
    evidence: "the sizes are whole sectors and most offsets are not, as if the offsets were not in bytes",
  };
}

/** Other units that the extents suggest. Those that were `given` stand. */
export function suspectUnits(
  all: readonly Extent[],
  units: Units,
  given: Partial<Units>,
  isTracer = false,
): Suspicion | undefined {
  const extents = all.filter(({ op, length }) => op <= Op.write && length > 0);
  if (extents.length === 0) return undefined;
  let found: Suspicion | undefined;
  for (const suspect of [suspectBytes, suspectSectors]) {
    const before = found?.units ?? units;
    const suspicion = suspect(extents, before, isTracer);
    if (suspicion === undefined) continue;
    const { offsetUnit = suspicion.units.offsetUnit, sizeUnit = suspicion.units.sizeUnit } = given;
    if (offsetUnit === before.offsetUnit && sizeUnit === before.sizeUnit) continue;
    const evidence =
      found === undefined ? suspicion.evidence : `${found.evidence}, and ${suspicion.evidence}`;
    found = { units: { offsetUnit, sizeUnit }, evidence, isCertain: suspicion.isCertain };
  }
  return found;
}

export function unitFlags({ offsetUnit, sizeUnit }: Units, section: string): string {
  return `--set ${section}.offsetUnit=${unitWord(offsetUnit)} --set ${section}.sizeUnit=${unitWord(sizeUnit)}`;
}

/** The units to read a file in, and the end of a warning if they are in doubt. It reads no more extents than it needs. */
export function judgeUnits(
  source: Iterable<Extent>,
  usual: Units,
  given: Partial<Units>,
  isTracer: boolean,
  section = "trace",
): { units: Units; doubt?: string } {
  const units = {
    offsetUnit: given.offsetUnit ?? usual.offsetUnit,
    sizeUnit: given.sizeUnit ?? usual.sizeUnit,
  };
  const extents: Extent[] = [];
  for (const extent of source) {
    if (extents.push(extent) === FIRST_LOOK && !suspectUnits(extents, units, given, isTracer)) break;
  }
  const suspicion = suspectUnits(extents, units, given, isTracer);
  if (suspicion === undefined) return { units };
  const flags = unitFlags(suspicion.units, section);
  const own = `offsets in ${unitWord(units.offsetUnit)}s and sizes in ${unitWord(units.sizeUnit)}s`;
  return suspicion.isCertain
    ? {
        units: suspicion.units,
        doubt: `${suspicion.evidence}, and some would pass 32 MiB as sectors. So they are read as bytes. To confirm that, add ${flags}`,
      }
    : {
        units,
        doubt: `${suspicion.evidence}. It is read with ${own}: set these units to confirm that, or else add ${flags}`,
      };
}

/** The values that a clock has in this century: Unix time in each unit, and Windows' 100 ns since 1601. */
const EPOCHS: readonly [TimeUnit, least: number, most: number][] = [
  ["s", 1e9, 2.2e9],
  ["ms", 1e12, 2.2e12],
  ["us", 1e15, 2.2e15],
  ["100ns", 1e16, 2.2e16],
  ["100ns", 1e17, 2e17],
  ["ns", 1e18, 2.2e18],
];
/** No tracer's clock has run so long since it was started. */
export const YEAR_NS = 3.15e16;
const LEAST_TIMES = 16;

export function epochUnitOf(time: number): TimeUnit | undefined {
  return EPOCHS.find(([, least, most]) => time >= least && time < most)?.[0];
}

/** Another unit that a file's first times suggest. */
export function suspectTimeUnit(
  times: readonly WrittenTime[],
  unit: TimeUnit,
): { unit: TimeUnit; evidence: string; isCertain?: boolean } | undefined {
  const unitNs = TIME_UNITS[unit];
  const values = times
    .map((time) => Number(time.whole) + fractionNs(time, 1e9) / 1e9)
    .sort((one, other) => one - other);
  const middle = values[values.length >> 1] ?? 0;
  // A clock that starts near zero may pass through an epoch's values.
  const epochUnit = (values[values.length >> 3] ?? 0) > 0.99 * middle ? epochUnitOf(middle) : undefined;
  const hasFractions = times.some(({ fractionDigits }) => /[1-9]/.test(fractionDigits));
  if (epochUnit !== undefined && epochUnit !== unit) {
    const isCertain = middle * unitNs > YEAR_NS || (hasFractions && epochUnit === "s");
    return { unit: epochUnit, evidence: `its times look like dates counted in ${epochUnit}`, isCertain };
  }
  if (hasFractions && unitNs < 1e6) return { unit: "s", evidence: "its times have fractions, as seconds do" };
  const gaps = values.slice(1).map((value, index) => value - (values[index] as number));
  if (unit === "s" && !hasFractions && gaps.length >= 2 && most(gaps, (gap) => gap >= 20))
    return { unit: "us", evidence: "its times are whole numbers that lie far apart for seconds" };
  const spanNs = Number((times.at(-1)?.whole ?? 0n) - (times[0]?.whole ?? 0n)) * unitNs;
  if (unitNs < 1e6 && times.length >= LEAST_TIMES && spanNs > 0 && spanNs < 200 * gaps.length)
    return { unit: unitNs < 100 ? "us" : "ms", evidence: "its requests would arrive at millions a second" };
  return undefined;
}
