// Why claims differ on the stand-ins. Each experiment removes the supposed cause.
import type { Claim } from "@nandlab/report";
import { byRemoval, type Explanation, triedInVain, UNKNOWN } from "../explanations.js";
import type { Lab } from "../lab.js";
import { type Finding, gather } from "../paper.js";
import { percent, points } from "../rules.js";
import { ablation, ftlOf } from "./ablation.js";
import { OTHER_CHOICES } from "./alternatives.js";
import { cacheCensus } from "./census.js";
import { comparison, meanGain, runFtls } from "./comparison.js";
import { improvement, MEASURES } from "./measures.js";
import { type Choices, type Family, runOf, standIn, standIns } from "./set-up.js";

const NO_BUFFER = "With no dirty buffer in S-FTL";
const SPREAD = "With MSR's hot pages scattered over the whole device";
const SIDE_BY_SIDE = "With Financial1's hot pages side by side";

async function compared(lab: Lab, choices: Choices, family?: Family): Promise<Claim[]> {
  return (await gather(comparison(lab, standIns(choices, family)))).claims;
}

async function ofCensus(lab: Lab): Promise<Explanation[]> {
  const spread = await cacheCensus(lab, standIns({ isSpread: true }, "MSR"));
  const sideBySide = await cacheCensus(lab, [standIn("financial1", OTHER_CHOICES.swapped)]);
  return [
    byRemoval(
      /cached entries for each/,
      "MSR's stand-ins touch one stretch of 30 translation pages or fewer, so each has many entries cached.",
      SPREAD,
      spread.claims,
    ),
    byRemoval(
      /lowest mean of dirty entries/,
      "Financial1's stand-in scatters its hot pages, so each of its 128 translation pages has a few entries cached.",
      SIDE_BY_SIDE,
      sideBySide.claims,
    ),
    triedInVain(/several dirty entries/, SIDE_BY_SIDE, sideBySide.claims),
  ];
}

async function ofComparison(lab: Lab): Promise<Explanation[]> {
  const [unbuffered, busy, steep, swapped, aged, spread] = await Promise.all([
    compared(lab, OTHER_CHOICES.unbuffered),
    compared(lab, { gapUs: 1000 }, "MSR"),
    compared(lab, { exponent: 1.4 }, "MSR"),
    compared(lab, OTHER_CHOICES.swapped),
    compared(lab, OTHER_CHOICES.aged),
    runFtls(lab, standIns({ isSpread: true }, "MSR")),
  ]);
  const readsSaved = meanGain(spread, "MSR", MEASURES.reads, "sftl");
  return [
    byRemoval(
      /response time, (at best, )?against S-FTL|S-FTL's share of dirty evictions is above|^MSR.*amplification, against S-FTL|erases, against S-FTL/,
      "Our S-FTL is a stronger rival than the paper's. Its dirty buffer, whose size and rule are ours, spares most write-backs.",
      NO_BUFFER,
      unbuffered,
    ),
    byRemoval(
      /^MSR.*response time, against DFTL/,
      "The paper gives no rate of requests. At ours the MSR device never has a queue, which would multiply a saving in flash time.",
      "With a request every 1 ms, a rate found by trial",
      busy,
    ),
    byRemoval(
      /^MSR: TPFTL's lowest hit ratio/,
      "The paper gives no skew. TPFTL caches single entries, and misses on the long tail of ours.",
      "With Zipf's exponent at 1.4, a value found by trial",
      steep,
    ),
    {
      claims: /^MSR.*page reads, against S-FTL/,
      reason:
        "MSR's stand-ins touch one stretch of 30 translation pages or fewer, nearly all of which S-FTL holds.",
      experiment: `${SPREAD}, ours is ${percent(readsSaved)}. The paper's figure lies between the two.`,
      isSupported: readsSaved > 0.133,
    },
    triedInVain(/lies below DFTL's/, NO_BUFFER, unbuffered),
    triedInVain(/CDFTL/, "With the hot pages placed the other way", swapped),
    triedInVain(/range of the FTLs/, "With the Financial devices full", aged),
  ];
}

async function ofAblation(lab: Lab): Promise<Explanation[]> {
  const [workload, aligned] = [standIn("financial1"), standIn("financial1", OTHER_CHOICES.aligned)];
  const [bare, plain, alignedBare, alignedPrefetching, { claims }] = await Promise.all([
    lab.run(runOf(workload, ftlOf("-"))),
    lab.run(runOf(workload, { type: "dftl", replacement: "lru" })),
    lab.run(runOf(aligned, ftlOf("-"))),
    lab.run(runOf(aligned, ftlOf("rs"))),
    ablation(lab, aligned),
  ]);
  const overPlain = improvement(MEASURES.hits, bare, plain);
  const byRequest = /bare TPFTL, request.*raises the hit ratio/;
  return [
    {
      claims: /Against DFTL, bare/,
      reason: "Our DFTL's LRU is segmented, as the paper describes it, and that suits Zipf's law.",
      experiment: `Against a plain LRU (ftl.replacement = lru), ours is ${points(overPlain)}.`,
      isSupported: overPlain > 0,
    },
    {
      claims: byRequest,
      reason:
        "The stand-in's requests are all 3.5 KiB, so most span two pages, which request prefetching serves.",
      experiment: "With aligned requests, we get the last column. The paper's figures lie between the two.",
      again: claims,
      isSupported: improvement(MEASURES.hits, alignedPrefetching, alignedBare) < 0.047,
    },
    { claims: /bare TPFTL, selective|Against complete TPFTL.*response/, reason: UNKNOWN },
  ];
}

export async function explanations(lab: Lab): Promise<Finding> {
  return { explanations: (await Promise.all([ofCensus(lab), ofComparison(lab), ofAblation(lab)])).flat() };
}
