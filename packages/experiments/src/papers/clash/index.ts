import { MIB } from "@nandlab/config";
import type { Run } from "../../job.js";
import type { Lab } from "../lab.js";
import { alternative, exhibitsOf, type Finding, gather, type Paper, unless } from "../paper.js";
import { always } from "../rules.js";
import { described } from "../stand-in.js";
import { CAUSES } from "./causes.js";
import { locality, randomCount, requestSize, sequentialCount, sequentiality } from "./experiments.js";
import { STAND_IN } from "./sweep.js";
import { ERASES, figuresOf, SPARE, SYSTEMS, type System, settingsOf, TIME, WEAR, wins } from "./systems.js";

const DEVICE =
  "The flash and the 512 KiB C-lash are those of section V-B, and the flash starts full. The paper gives no " +
  "spare space or mapping cache: the FTLs have 3%, and DFTL FlashSim's 64 KiB. It does not define its weighted standard " +
  "deviation of erases, so wear is the plain one.";

const WORKLOADS =
  "The paper's workloads are DiskSim's. Ours come from gen:disksim at the settings of Table 1, but " +
  "requests have one size, where the paper gives a mean. Only the sweep of that size is scaled: its device, " +
  "number of requests and mapping cache are a quarter of the paper's. Its largest requests overload DFTL and " +
  "the page map, whose times there measure a queue.";

const MORE_SPARE = {
  name: "With 15% spare space",
  why: "The FTLs' speed depends on their spare space. Here they have the 15% that Zhou et al. gave FlashSim.",
};

function sweeps(lab: Lab, spare: number): Promise<Finding> {
  const all = [sequentiality, locality, requestSize, randomCount, sequentialCount];
  return gather(...all.map((sweep) => sweep({ lab, spare })));
}

/** At 3% spare, a smaller device has too few free blocks for the FTLs to work with. */
const LEAST_CAPACITY = 64 * MIB;

/** A trace's untouched addresses would bring spare blocks of their own, and spare the FTLs all cleaning. */
function compacted(trace: string, system: System, capacity: string | number): Run {
  return { traces: [trace], settings: { ...settingsOf(system, capacity), trace: { addresses: "compact" } } };
}

/** The claims that the paper makes of every workload. */
async function onGiven(lab: Lab): Promise<Finding> {
  const workloads = await Promise.all(
    lab.given.map(async ({ name, trace }) => {
      const spanBytes = await lab.spanBytes(compacted(trace, "DFTL", "auto"));
      return { name, trace, capacity: spanBytes < LEAST_CAPACITY ? LEAST_CAPACITY : "auto" };
    }),
  );
  const runs = await lab.grid(workloads, SYSTEMS, ({ trace, capacity }, system) =>
    compacted(trace, system, capacity),
  );
  const claimed = [
    [TIME, "FAST"],
    [ERASES, "FAST"],
    [WEAR, "DFTL"],
    [WEAR, "FAST"],
  ] as const;
  const idle = workloads.filter((one) => runs.at(one, "DFTL").flash.blockErases === 0);
  const reason = `GC never starts on ${idle.map(({ name }) => name).join(", ")}. Use a longer trace, or repeat it with --set replay.repeat=10.`;
  const x = { name: "Trace", values: workloads.map(({ name }) => name) };
  return {
    notes: [
      "The paper varies generated workloads, which a trace cannot stand in for. Your traces test only what it " +
        "claims of every workload, each compacted onto a device of its own size, of at least 64 MiB.",
    ],
    claims: workloads.flatMap((one, row) =>
      unless(
        idle.includes(one) ? reason : undefined,
        claimed.map(([metric, rival]) => ({
          section: "V-D-1",
          claim: `${one.name}: C-lash ${metric.better} than ${rival}`,
          ...always([wins(runs, metric, rival)[row]]),
        })),
      ),
    ),
    figures: figuresOf(runs, { title: "on your traces", kind: "bar", x }),
  };
}

export const clash: Paper = {
  name: "clash",
  heading: "C-lash",
  title:
    "Boukhobza et al., 2011: A Cache Management Strategy to Replace Wear Leveling Techniques for Embedded Flash Memory",
  summary: "C-lash against three FTLs, by sequentiality, locality, request size and count",
  workloads: [],
  varies: [],
  exhibits: exhibitsOf("Figure 3", "Figure 4"),
  causes: CAUSES,
  reproduce(lab) {
    if (lab.given.length > 0) return gather({ notes: [DEVICE] }, onGiven(lab));
    return gather(
      { notes: [DEVICE, WORKLOADS] },
      sweeps(lab, SPARE),
      described(lab, [STAND_IN]),
      alternative(MORE_SPARE, sweeps(lab, 0.15)),
    );
  },
};
