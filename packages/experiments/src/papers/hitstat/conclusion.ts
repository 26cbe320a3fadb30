// When HitStat wins, and how far that rests on our tuning of it.
import type { Tree } from "@nandlab/config";
import type { Lab } from "../lab.js";
import { type Finding, figureTitled } from "../paper.js";
import { times } from "../rules.js";
import { CHOSEN, FTLS, speedup } from "./abstract.js";
import { bufferSizes } from "./buffer-sizes.js";
import {
  type Buffer,
  EXPONENTS,
  type Ftl,
  ftlOf,
  MAIN_SIZE,
  mainRun,
  runOf,
  standIn,
  throughput,
  type Workload,
} from "./set-up.js";

const TUNINGS: readonly [name: string, settings: Tree][] = [
  ["By 4 every 4,096 writes (fitted)", {}],
  ["By 1 every 1,024 writes", { tuningStep: 1, tuningPeriod: 1024 }],
  ["By 16 every 16,384 writes", { tuningStep: 16, tuningPeriod: 16_384 }],
  ["Fixed at 32 levels", { levels: 32 }],
];

export async function tuning(lab: Lab): Promise<Finding> {
  const workload = standIn();
  const overBplru = async (ftl: Ftl, settings: Tree): Promise<string> => {
    const [ours, theirs] = await Promise.all([
      lab.run(runOf(workload, ftlOf(ftl), { type: CHOSEN[ftl], size: MAIN_SIZE, ...settings })),
      lab.run(mainRun(workload, ftl, "bplru")),
    ]);
    return times(throughput(ours) / throughput(theirs));
  };
  const rows = TUNINGS.map(async ([name, settings]) => [
    name,
    ...(await Promise.all(FTLS.map((ftl) => overBplru(ftl, settings)))),
  ]);
  return {
    sensitivities: [
      {
        heading: "Other tunings of HitStat",
        text: "Each figure is HitStat's throughput over BPLRU's, with 32 MB.",
        table: [["How the levels move", "On BAST", "On FAST"], ...(await Promise.all(rows))],
      },
    ],
  };
}

export async function conclusion(lab: Lab): Promise<Finding> {
  const [main, flatter] = [standIn(), standIn({ exponent: EXPONENTS.bySectors })];
  const lead = async (workload: Workload, ftl: Ftl, rival: Buffer, padding?: "model"): Promise<string> =>
    times(await speedup(lab, workload, ftl, rival, padding));
  const [overFab, onFast, onBast, flatterOnBast, paddedOnFast, paddedOnBast, { figures }] = await Promise.all(
    [
      lead(main, "fast", "fab"),
      lead(main, "fast", "bplru"),
      lead(main, "bast", "bplru"),
      lead(flatter, "bast", "bplru"),
      lead(main, "fast", "bplru", "model"),
      lead(main, "bast", "bplru", "model"),
      bufferSizes(lab, main),
    ],
  );
  return {
    conclusion: {
      wins: `On FAST, whose full merges are dear. The variant for it, HitStat(adj), has ${overFab} FAB's throughput and ${onFast} BPLRU's.`,
      loses:
        `On BAST it gains little over BPLRU (${onBast}). Most of its lead is the padding model, and not the choice of ` +
        `victims: if BPLRU pads by that model too, the lead is ${paddedOnFast} on FAST and ${paddedOnBast} on BAST.`,
      assumption: `The skew of the updates, for which the thesis's table allows two values. We use the steeper. With the flatter, the lead over BPLRU on BAST is ${flatterOnBast}.`,
      chart: figureTitled("Throughput on FAST", figures),
    },
  };
}
