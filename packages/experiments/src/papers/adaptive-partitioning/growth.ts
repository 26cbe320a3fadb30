// Section III-A: one side grows from 1 to 32 MB, while the other keeps 1 MB.
import { MIB } from "@nandlab/config";
import type { Lab } from "../lab.js";
import { type Finding, unless } from "../paper.js";
import { someGain } from "../rules.js";
import { tooShort } from "../short-traces.js";
import { FTLS, flashUs, runOf } from "./splits.js";
import { type Scaled, TABLE_V } from "./workloads.js";

const LARGEST = 32;
const SIZES = [1, 4, 16, LARGEST];
const SIDES = ["buffer", "map"] as const;

export async function growth(lab: Lab, workload: Scaled): Promise<Finding> {
  const { kind } = workload;
  if (kind !== "pc" && kind !== "tpc-c") return {};
  const runs = await lab.grid(SIZES, SIDES, (size, side) =>
    runOf(workload, FTLS[0], (size + 1) * MIB, {
      type: "static",
      mappingShare: (side === "map" ? size : 1) / (size + 1),
    }),
  );
  const [better, other] = kind === "pc" ? SIDES : [SIDES[1], SIDES[0]];
  const saved = 1 - flashUs(runs.at(LARGEST, better)) / flashUs(runs.at(LARGEST, other));
  const claim = `${TABLE_V[kind].name}: 32 MB of ${better} saves time against 32 MB of ${other}`;
  const least = runs.at(1, "map");
  const idle = least.flash.blockErases > 0 ? undefined : tooShort(least, "DFTL collects no block");
  return {
    claims: unless(idle, [{ section: "III-A", claim, ...someGain(saved) }]),
    figures: [
      {
        title: `Operation time as one side grows: DFTL, ${workload.name}`,
        subtitle: "The paper's Figure 2. The other side has 1 MB",
        kind: "line",
        x: { name: "Size", unit: "MB", scale: "log", values: SIZES },
        y: { name: "Flash time", unit: "s" },
        series: SIDES.map((side) => ({
          name: side,
          values: runs.down(side, (result) => flashUs(result) / 1e6),
        })),
      },
    ],
  };
}
