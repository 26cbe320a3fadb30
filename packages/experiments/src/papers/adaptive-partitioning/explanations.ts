// Why claims differ on the stand-ins. Each experiment removes the supposed cause.
import type { Claim } from "@nandlab/report";
import { byRemoval, triedInVain } from "../explanations.js";
import type { Lab } from "../lab.js";
import type { Finding } from "../paper.js";
import { claimsOf } from "./claims.js";
import { AS_PRINTED, bestOf, FTLS, MAIN_DRAM, runSplits, SHARES, type Splits, varied } from "./splits.js";
import { standIn } from "./workloads.js";

const FROM_BEST = "Starting from the best static split";
const WIDER = "With working sets four times as large";

/** The claims with SYSmark and Financial spread over four times their space, at 16 MB. */
async function onWiderSets(lab: Lab): Promise<Claim[]> {
  const wider = (["sysmark", "financial"] as const).map((kind) => standIn(kind, { spread: 4 }));
  const all = wider.flatMap((workload) => FTLS.map((ftl) => runSplits(lab, workload, ftl, MAIN_DRAM)));
  return claimsOf(await Promise.all(all), AS_PRINTED);
}

export async function explanations(lab: Lab, all: readonly Splits[]): Promise<Finding> {
  const swinging = all.filter(({ ftl, workload }) => ftl.type === "fast" && workload.kind === "financial");
  const [fromBest, shortGhosts, wider] = await Promise.all([
    varied(lab, all, (splits) => ({ mappingShare: SHARES[bestOf(splits)] })).then((contender) =>
      claimsOf(all, contender),
    ),
    varied(lab, swinging, () => ({ ghostReach: 0.25 })).then((contender) => claimsOf(swinging, contender)),
    onWiderSets(lab),
  ]);
  const withSomeMap = all.map((splits) => ({ ...splits, statics: splits.statics.slice(1) }));
  return {
    explanations: [
      byRemoval(
        /^DFTL(, (SYSmark|Financial).*)?: adaptive/,
        "Once the map holds the working set, its ghost earns nothing, and the buffer gains one entry of 8 bytes an " +
          "interval. The trace ends long before the split arrives.",
        FROM_BEST,
        fromBest,
      ),
      byRemoval(
        /^FAST, Financial, 16 MB: adaptive/,
        "A ghost stands for all the DRAM that its side lacks. So it gives the mean gain of all that, and not of the next move.",
        "With ghosts of at most a quarter of the DRAM",
        shortGhosts,
      ),
      triedInVain(/^FAST(, SYSmark.*)?: adaptive/, FROM_BEST, fromBest),
      byRemoval(
        /^DFTL, Financial.*best mapping share/,
        "At 8 bytes an entry, an eighth of the DRAM maps all of Table V's working set. The paper's map needs over " +
          "30% before it stops missing, so it must take more room for that trace than ours.",
        WIDER,
        wider,
      ),
      triedInVain(/best mapping share/, WIDER, wider),
      byRemoval(
        /most throughput gained/,
        "Our worst split gives the map a single entry, and the paper does not say what its share of 0% leaves.",
        "Without that split",
        claimsOf(withSomeMap, AS_PRINTED),
      ),
    ],
  };
}
