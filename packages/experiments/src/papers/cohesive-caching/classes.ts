// Sections 5.2 and 5.6: archives of files (A), of directories (B), and of both (C).
import { formatCount, KIB } from "@nandlab/config";
import type { Claim } from "@nandlab/report";
import type { Figure } from "@nandlab/report/html";
import type { Result } from "@nandlab/simulator";
import type { Grid } from "../lab.js";
import { type Finding, inSection } from "../paper.js";
import { about, atLeast, atMost, between, near, percent, relative, times } from "../rules.js";
import type { Imitation } from "../stand-in.js";
import {
  CACHES,
  type Cache,
  commands,
  copy,
  onFat,
  onNtfs,
  ratio,
  type System,
  seconds,
  type TestBed,
} from "./drive.js";
import { tenfold, unlessUnlikeWindows } from "./verdicts.js";

export const CLASSES = ["A", "B", "C"] as const;
type Class = (typeof CLASSES)[number];
type Copies = Grid<number, Cache>;
type Measure = (result: Result) => number;

const COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((thousands) => thousands * 1000);
const RECORDED_COUNTS = [1000, 5000, 10_000];
export const MOST = 10_000;
const COMMAND_SECTORS = (64 * KIB) / 512;

// The paper's figures at 10,000. The shares of commands are class A's, and of those with no cache.
const SPEEDUPS = { A: { none: 29, lru: 1.35 }, B: { none: 13.85, lru: 1.25 }, C: { none: 19.37, lru: 1.43 } };
const COMMAND_SHARES = {
  FAT: { lru: 0.1487, cohesive: 0.0286 },
  NTFS: { lru: 1 - 0.3633, cohesive: 1 - 0.8837 },
};
export const SECONDS_OF_A = { none: 2713, lru: 123, cohesive: 91 };
const SECTORS_OF_A = 540_692;
/** The paper's "100 MB" makes 5,000 files of 20 KiB. */
const ARCHIVE_BYTES = { A: 100_000 * KIB, B: 0, C: 10_000 * KIB };
const WITH_CACHE = ["lru", "cohesive"] as const;

const sectors: Measure = (result) => (result.link.bytesWritten ?? Number.NaN) / 512;

/** The paper gives a class's requests only as a curve. */
export function classStandIn(system: System, name: Class, count: number, drive?: TestBed): Imitation {
  return {
    name: `${system}, class ${name}, ${formatCount(count)}`,
    traces: [system === "FAT" ? onFat({ class: name, count }, drive) : onNtfs(`${name}-${count}`, drive)],
    paper: { writeShare: 1, footprintBytes: ARCHIVE_BYTES[name] },
    scale: 1,
  };
}

/** The largest of each class, on which most claims are judged. */
export const classStandIns = (system: System): Imitation[] =>
  CLASSES.map((name) => classStandIn(system, name, MOST));

function shareClaims(system: System, files: Copies): Omit<Claim, "section">[] {
  return WITH_CACHE.map((cache) => ({
    claim: `${system}, class A, 10,000: ${cache}'s write commands, of those with no cache`,
    ...relative(COMMAND_SHARES[system][cache], ratio(files, MOST, commands, cache, "none"), percent),
  }));
}

function commandClaims(files: Copies): Claim[] {
  const leastSaved = (cache: Cache): number =>
    Math.min(
      ...COUNTS.filter((count) => count > 5000).map(
        (count) => 1 - ratio(files, count, commands, cache, "none"),
      ),
    );
  const sent = files.down("cohesive", commands);
  return inSection("5.2.1", [
    ...shareClaims("FAT", files),
    {
      claim: "Class A, 10,000: cohesive's write commands, of lru's",
      ...atMost(0.2, ratio(files, MOST, commands, "cohesive", "lru"), percent),
    },
    {
      claim: "Class A, over 5,000: the commands that lru saves",
      ...atLeast(0.8, leastSaved("lru"), percent),
    },
    {
      claim: "Class A, over 5,000: the commands that cohesive saves",
      ...atLeast(0.95, leastSaved("cohesive"), percent),
    },
    {
      claim: "Class A: the number of files at which cohesive sends the most commands",
      ...near(3000, COUNTS[sent.indexOf(Math.max(...sent))] as number, formatCount),
    },
  ]);
}

/** What lru sends is the archive's data and metadata, with no padding and nearly no rewrite. */
export function overFewest<Row>(copies: Grid<Row, Cache>, row: Row): number {
  return commands(copies.at(row, "cohesive")) / (sectors(copies.at(row, "lru")) / COMMAND_SECTORS);
}

function claimsOfClass(name: Class, copies: Copies): Claim[] {
  return [
    tenfold(`FAT, class ${name}`, SPEEDUPS[name].none, ratio(copies, MOST, seconds, "none", "cohesive")),
    {
      section: "5.2.1",
      claim: `Class ${name}, 10,000: cohesive's commands over the fewest that hold the data`,
      ...near(1, overFewest(copies, MOST), times),
    },
    ...(["none", "lru"] as const).map((base) => ({
      section: "5.2.2",
      claim: `Class ${name}, 10,000: cohesive's speed over ${base === "none" ? "that with no cache" : "lru's"}`,
      ...relative(SPEEDUPS[name][base], ratio(copies, MOST, seconds, base, "cohesive")),
    })),
  ];
}

function dataClaims({ A, B, C }: Record<Class, Copies>): Claim[] {
  const extra = (copies: Copies, count: number): number =>
    ratio(copies, count, sectors, "cohesive", "lru") - 1;
  // The least that the paper calls a difference is 3%.
  return inSection("5.2.3", [
    {
      claim: "Class A, 5,000 files of whole clusters: cohesive's sectors beyond lru's",
      ...about(0, extra(A, 5000), 0.03),
    },
    { claim: "Class B, 10,000: cohesive's sectors beyond lru's", ...about(0, extra(B, MOST), 0.03) },
    ...WITH_CACHE.map((cache) => ({
      claim: `Class B, 10,000: ${cache}'s sectors, of those with no cache`,
      ...relative(1 / 3, ratio(B, MOST, sectors, cache, "none"), percent),
    })),
    {
      claim: "Class C: cohesive's sectors beyond lru's",
      ...between(
        0.03,
        0.12,
        COUNTS.map((count) => extra(C, count)),
        percent,
      ),
    },
  ]);
}

type Stated = Partial<Record<Cache, number>>;

function curves(
  name: string,
  copies: Copies,
  figure: string,
  y: Figure["y"],
  measure: Measure,
  stated: Stated = {},
): Figure {
  return {
    title: `${y.name}, ${name}`,
    subtitle: `The paper's Figure ${figure}`,
    kind: "line",
    x: { name: name.endsWith("A") ? "Files" : "Directories", values: copies.rows },
    y,
    series: CACHES.map((cache) => ({ name: cache, values: copies.down(cache, measure) })),
    marks: Object.entries(stated).map(([series, value]) => ({ series, x: MOST, y: value })),
  };
}

function commandCurves(system: System, name: Class, copies: Copies): Figure {
  const uncached = commands(copies.at(MOST, "none"));
  const { lru, cohesive } = COMMAND_SHARES[system];
  const figure = `${system === "FAT" ? 10 : 15}${name === "A" ? ". Marks are its shares of our count with no cache" : ""}`;
  const stated = name === "A" ? { lru: lru * uncached, cohesive: cohesive * uncached } : {};
  return curves(
    `${system}, class ${name}`,
    copies,
    figure,
    { name: "Write commands", scale: "log" },
    commands,
    stated,
  );
}

async function copiesOf(drive: TestBed, system: System, counts: number[]): Promise<Record<Class, Copies>> {
  const of = (name: Class): Promise<Copies> =>
    drive.lab.grid(counts, CACHES, (count, cache) =>
      copy(drive, classStandIn(system, name, count, drive), cache),
    );
  const [A, B, C] = await Promise.all([of("A"), of("B"), of("C")]);
  return { A, B, C };
}

export async function fatClasses(drive: TestBed): Promise<Finding> {
  const all = await copiesOf(drive, "FAT", COUNTS);
  const each = (figure: string, y: Figure["y"], measure: Measure, ofA: Stated): Figure[] =>
    CLASSES.map((name) =>
      curves(`FAT, class ${name}`, all[name], figure, y, measure, name === "A" ? ofA : {}),
    );
  return {
    fits: [
      {
        name: "How FAT writes a directory entry",
        value: "Its whole cluster, four times for a file, which is gen:fat's form=paper",
        fittedTo:
          `the ${formatCount(SECTORS_OF_A)} sectors that class A's 10,000 files take with no cache. ` +
          `Ours take ${formatCount(sectors(all.A.at(MOST, "none")))}`,
      },
    ],
    claims: [
      ...commandClaims(all.A),
      ...CLASSES.flatMap((name) => claimsOfClass(name, all[name])),
      ...dataClaims(all),
    ],
    figures: [
      ...CLASSES.map((name) => commandCurves("FAT", name, all[name])),
      ...each("11", { name: "Transmission time", unit: "s", scale: "log" }, seconds, SECONDS_OF_A),
      ...each("12", { name: "Sectors sent" }, sectors, { none: SECTORS_OF_A }),
    ],
  };
}

export async function ntfsClasses(drive: TestBed): Promise<Finding> {
  const all = await copiesOf(drive, "NTFS", RECORDED_COUNTS);
  return {
    claims: unlessUnlikeWindows(
      ratio(all.A, MOST, commands, "lru", "none"),
      inSection("5.6", shareClaims("NTFS", all.A)),
    ),
    figures: CLASSES.map((name) => commandCurves("NTFS", name, all[name])),
  };
}
