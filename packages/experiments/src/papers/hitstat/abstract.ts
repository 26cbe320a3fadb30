// The abstract's claims, which section 6 spells out.
import type { Lab } from "../lab.js";
import { type Finding, inSection, unless } from "../paper.js";
import { always, gain, isLess } from "../rules.js";
import { SPEEDUPS } from "./buffer-sizes.js";
import { neverMerges } from "./guards.js";
import { BUFFERS, type Buffer, type Ftl, mainRun, throughput, type Workload } from "./set-up.js";

/** The HitStat that the thesis chooses for each FTL. */
export const CHOSEN = { bast: "hitstat", fast: "hitstat-adj" } as const;
/** Table 2. */
const FIRST_THRESHOLDS = { bast: 1, fast: 0.33 };
export const FTLS = ["bast", "fast"] as const;

const meanGain = (ratios: readonly number[]): number =>
  ratios.reduce((sum, one) => sum + one) / ratios.length - 1;

/** The chosen HitStat's throughput over a rival's. */
export async function speedup(
  lab: Lab,
  workload: Workload,
  ftl: Ftl,
  rival: Buffer,
  padding?: number | "model",
): Promise<number> {
  const [ours, theirs] = await Promise.all([
    lab.run(mainRun(workload, ftl, CHOSEN[ftl])),
    lab.run(mainRun(workload, ftl, rival, padding)),
  ]);
  return throughput(ours) / throughput(theirs);
}

export async function abstract(lab: Lab, workload: Workload): Promise<Finding> {
  const onBoth = <Value>(of: (ftl: Ftl) => Promise<Value>): Promise<Value[]> => Promise.all(FTLS.map(of));
  const [fab, bplru, overFirst, baselines] = await Promise.all([
    onBoth((ftl) => speedup(lab, workload, ftl, "fab")),
    onBoth((ftl) => speedup(lab, workload, ftl, "bplru")),
    onBoth((ftl) => speedup(lab, workload, ftl, CHOSEN[ftl], FIRST_THRESHOLDS[ftl])),
    onBoth((ftl) => lab.run(mainRun(workload, ftl, "bplru"))),
  ]);
  const claims = inSection("Abstract", [
    {
      claim: "HitStat raises write throughput over FAB and BPLRU",
      note: "It is the mean of section 6's four gains, on BAST and FAST with 32 MB",
      isHeadline: true,
      ...gain(0.3, meanGain([...fab, ...bplru])),
    },
    ...(["fab", "bplru"] as const).map((rival) => ({
      claim: `HitStat raises write throughput over ${BUFFERS[rival]} alone`,
      isHeadline: true,
      ...gain(meanGain(FTLS.map((ftl) => SPEEDUPS[ftl][rival])), meanGain({ fab, bplru }[rival])),
    })),
    {
      claim: "The padding model beats the threshold at which it starts",
      ...always(overFirst.map((ratio) => isLess(1, ratio))),
    },
  ]);
  return { claims: unless(baselines.map(neverMerges).find(Boolean), claims) };
}
