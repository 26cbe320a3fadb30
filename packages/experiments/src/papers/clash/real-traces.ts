// The paper has only generated workloads. A real trace can test what it claims of every one.
import { MIB, type Tree } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Run } from "../../job.js";
import type { Lab } from "../lab.js";
import { type Finding, unless } from "../paper.js";
import type { RealTraceTest } from "../real-traces.js";
import { always, type Untestable } from "../rules.js";
import { tooShort } from "../short-traces.js";
import {
  ERASES,
  FITTED,
  figuresOf,
  type Rivals,
  SYSTEMS,
  type System,
  settingsOf,
  TIME,
  WEAR,
  wins,
  withRoom,
} from "./systems.js";

/** A smaller device has too few spare blocks for the FTLs to work with. */
const LEAST_CAPACITY = 64 * MIB;

const CLAIMED = [
  [TIME, "FAST"],
  [ERASES, "FAST"],
  [WEAR, "DFTL"],
  [WEAR, "FAST"],
] as const;

const ORDERINGS = [
  ["Faster than DFTL", TIME, "DFTL", FITTED],
  ["Faster than FAST", TIME, "FAST", FITTED],
  ["Faster than FAST with every spare block a log", TIME, "FAST", { spare: FITTED.spare }],
  ["Fewer erases than DFTL", ERASES, "DFTL", FITTED],
  ["More even wear than DFTL", WEAR, "DFTL", FITTED],
] as const;

/** A trace's untouched addresses would bring spare blocks of their own, and spare the FTLs all cleaning. */
async function compacted(
  lab: Lab,
  trace: string,
  more: Tree = {},
): Promise<(system: System, rivals: Rivals) => Run> {
  const runOf = (system: System, rivals: Rivals, capacity: string | number): Run => ({
    traces: [trace],
    settings: { ...settingsOf(system, capacity, rivals), trace: { addresses: "compact" }, ...more },
  });
  const isSmall = (await lab.spanBytes(runOf("DFTL", FITTED, "auto"))) < LEAST_CAPACITY;
  return (system, rivals) => runOf(system, rivals, isSmall ? LEAST_CAPACITY : "auto");
}

/** An FTL that still lives off its spare blocks has not yet paid for its writes. */
function neverCollects(dftl: Result): Untestable | undefined {
  return dftl.flash.blockErases > 0
    ? undefined
    : tooShort(dftl, "the trace's writes fit in the FTLs' spare blocks");
}

export async function onGiven(lab: Lab): Promise<Finding> {
  const workloads = await Promise.all(
    lab.given.map(async ({ name, trace }) => {
      const runOf = await compacted(lab, trace);
      return { name, runOf, rivals: await withRoom(lab, FITTED, (all) => runOf("FAST", all)) };
    }),
  );
  const runs = await lab.grid(workloads, SYSTEMS, ({ runOf, rivals }, system) => runOf(system, rivals));
  const x = { name: "Trace", values: workloads.map(({ name }) => name) };
  return {
    notes: [
      "The paper varies generated workloads, which a trace cannot stand in for. Your traces test only what it " +
        "claims of every workload, each compacted onto a device of its own size, of at least 64 MiB.",
    ],
    claims: workloads.flatMap((one, row) =>
      unless(
        neverCollects(runs.at(one, "DFTL")),
        CLAIMED.map(([metric, rival]) => ({
          section: "V-D-1",
          claim: `${one.name}: C-lash ${metric.better} than ${rival}`,
          isHeadline: metric === ERASES,
          ...always([wins(runs, metric, rival)[row]]),
        })),
      ),
    ),
    figures: figuresOf(runs, { title: "on your traces", kind: "bar", x }),
  };
}

export const REAL_TRACES: RealTraceTest = {
  method:
    "Each trace is compacted onto a device of its own size, and sends one request at a time. A lead is the rival's " +
    "mean response time, erases or standard deviation of erases, over C-lash's.",
  recordings: ["sqlite-oltp", "ext4-build", "fat32-copy"],
  excerpts: ["FlashSim's sample", "Windows PC", "Windows PC, downloading", "CloudPhysics", "Postmark"],
  async orderings(lab, { trace, settings }) {
    const runOf = await compacted(lab, trace, { ...settings, "replay.queueDepth": 1 });
    return Promise.all(
      ORDERINGS.map(async ([ordering, metric, rival, rivals]) => {
        const [ours, theirs, dftl] = await Promise.all([
          lab.run(runOf("C-lash", FITTED)),
          lab.run(runOf(rival, rivals)),
          lab.run(runOf("DFTL", FITTED)),
        ]);
        return { ordering, ratio: metric.of(theirs) / metric.of(ours), untestable: neverCollects(dftl) };
      }),
    );
  },
};
