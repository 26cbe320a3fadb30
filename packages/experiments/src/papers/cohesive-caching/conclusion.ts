// The four timed copies with each cache, and on drives with other numbers of logs.
import { formatCount } from "@nandlab/config";
import type { Sensitivity } from "@nandlab/report";
import type { Finding } from "../paper.js";
import { times } from "../rules.js";
import type { Imitation } from "../stand-in.js";
import { archiveStandIns, SYSTEMS } from "./archives.js";
import { CLASSES, classStandIn, MOST, SECONDS_OF_A } from "./classes.js";
import { CACHES, type Cache, copy, seconds, type TestBed } from "./drive.js";

const LOGS = [2, 3, 4, 5];
/** The last goes beyond the paper. */
const CONTENDERS = ["none", "lru", "cohesive", "cohesive, with neighbours sent"] as const;
type Contender = (typeof CONTENDERS)[number];

const [FILES, DIRECTORIES, NESTED] = CLASSES.map((name) => classStandIn("FAT", name, MOST)) as [
  Imitation,
  Imitation,
  Imitation,
];
const LINUX = archiveStandIns("FAT").find(({ kind }) => kind === "linux") as Imitation;
const COPIES = { "class A": FILES, "class B": DIRECTORIES, "class C": NESTED, "Linux source": LINUX };

function timed(drive: TestBed) {
  return drive.lab.grid(Object.values(COPIES), CONTENDERS, (archive, contender) =>
    CACHES.includes(contender as Cache)
      ? copy(drive, archive, contender as Cache)
      : copy({ ...drive, sendsNeighbours: true }, archive, "cohesive"),
  );
}
type Timed = Awaited<ReturnType<typeof timed>>;

function againstLogs(byLogs: readonly Timed[]): Sensitivity {
  const stated = [
    ["class A", CACHES.map((cache) => SECONDS_OF_A[cache])],
    ["Linux source", SYSTEMS.FAT.secondsOfLinux],
  ] as const;
  const rows = stated.flatMap(([name, paper]) =>
    CONTENDERS.map((contender, at) => [
      name,
      contender,
      paper[at] === undefined ? "not run" : formatCount(paper[at]),
      ...byLogs.map((copies) => formatCount(Math.round(seconds(copies.at(COPIES[name], contender))))),
    ]),
  );
  return {
    heading: "Against the drive's logs",
    text: "These are the seconds that a copy takes. Only the paper's two times with no cache were used for the fit.",
    table: [["Archive", "Cache", "Paper", ...LOGS.map((logs) => `${logs} logs`)], ...rows],
  };
}

export async function conclusion(drive: TestBed): Promise<Finding> {
  const [main, fiveLogs, ...byLogs] = await Promise.all([
    timed(drive),
    timed({ ...drive, logs: 5 }),
    ...LOGS.map((logs) => timed({ ...drive, logs })),
  ]);
  const speedup = (archive: Imitation, of: Contender, over: Contender, copies = main): number =>
    seconds(copies.at(archive, over)) / seconds(copies.at(archive, of));
  const lead = (...which: Parameters<typeof speedup>): string => times(speedup(...which));
  const sending = CONTENDERS[3];
  return {
    sensitivities: [againstLogs(byLogs)],
    conclusion: {
      wins:
        "On FAT, with many small files (class A) or directories (B). Most of the gain comes from absorbing rewrites: " +
        `in class A, a plain LRU cache is ${lead(FILES, "lru", "none")} as fast as none, and joining adds ${lead(FILES, "cohesive", "lru")}.`,
      loses:
        `Where files and directories mix, it takes ${lead(NESTED, "lru", "cohesive")} LRU's time in class C, and ` +
        `${lead(LINUX, "lru", "cohesive")} on the Linux source. Beyond the paper, hostCache.unmergedNeighbours = send makes it ` +
        `${lead(NESTED, sending, "none")} and ${lead(LINUX, sending, "none")} as fast as no cache there. Our stand-ins cannot test the claims on NTFS.`,
      assumption:
        "The drive's three log blocks, which are fitted to the paper's times with no cache. With the five of " +
        `surveyed sticks, class A gains only ${lead(FILES, "cohesive", "none", fiveLogs)}.`,
      chart: {
        title: "Speed of a copy to FAT, over that with no cache",
        subtitle: "Sending neighbours goes beyond the paper",
        kind: "bar",
        x: { name: "Archive", values: Object.keys(COPIES) },
        y: { name: "Speed-up" },
        series: CONTENDERS.slice(1).map((name) => ({
          name,
          values: main.rows.map((archive) => speedup(archive, name, "none")),
        })),
      },
    },
  };
}
