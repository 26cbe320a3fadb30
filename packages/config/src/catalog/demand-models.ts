// The analytical models of Zhou et al., 2015, section 3.1, and what the run measured of the same quantities.

import type { Measured } from "../context.js";
import { computed, type Member } from "../member.js";
import { ratio } from "../units.js";

/** The paper's Table 1, from a run. A rate of something that never happened is zero. */
function symbolsOf(run: Measured) {
  const count = (name: string): number => run.count(`ftl.${name}`);
  const rate = (dividend: string, divisor: string): number => ratio(count(dividend), count(divisor)) ?? 0;
  const transferUs = run.number("device.transferUs");
  return {
    count,
    Hr: rate("hits", "lookups"),
    Prd: rate("dirtyEvictions", "evictions"),
    Rw: rate("writeLookups", "lookups"),
    Hgcr: rate("gcHits", "gcLookups"),
    Vd: rate("dataPagesMoved", "dataVictims"),
    Vt: rate("translationPagesMoved", "translationVictims"),
    Np: run.geometry.flashPagesPerBlock * run.geometry.unitsPerFlashPage,
    Npa: count("lookups"),
    Tfr: run.number("device.readUs") + transferUs,
    Tfw: run.number("device.programUs") + transferUs,
    Tfe: run.number("device.eraseUs"),
  };
}

function member(definition: string, of: (symbols: ReturnType<typeof symbolsOf>) => number | null): Member {
  return computed("none", definition, (run) => (run.count("ftl.lookups") === 0 ? null : of(symbolsOf(run))));
}

export const modelResults: Record<string, Member> = {
  modelTranslationUs: member(
    "Equation 1: the microseconds of flash time that translating takes, for each look-up.",
    ({ Hr, Prd, Tfr, Tfw }) => (1 - Hr) * (Tfr + Prd * (Tfr + Tfw)),
  ),
  simulatedTranslationUs: member(
    "The same as simulated: the time of loadReads, evictionReads and evictionWrites / lookups.",
    ({ count, Npa, Tfr, Tfw }) =>
      ((count("loadReads") + count("evictionReads")) * Tfr + count("evictionWrites") * Tfw) / Npa,
  ),
  modelDataGcUs: member(
    "Equation 10: the microseconds of flash time that collecting data blocks takes, for each look-up.",
    ({ Rw, Vd, Hgcr, Np, Tfr, Tfw, Tfe }) => ratio(Rw * (Vd * (2 - Hgcr) * (Tfr + Tfw) + Tfe), Np - Vd),
  ),
  simulatedDataGcUs: member(
    "The same as simulated: the time of dataPagesMoved, gcReads, gcWrites and dataVictims' erases / lookups.",
    ({ count, Npa, Tfr, Tfw, Tfe }) =>
      ((count("dataPagesMoved") + count("gcWrites")) * (Tfr + Tfw) + count("dataVictims") * Tfe) / Npa,
  ),
  modelTranslationGcUs: member(
    "Equation 11: the microseconds of flash time that collecting translation blocks takes, for each look-up.",
    ({ Hr, Prd, Rw, Vd, Vt, Hgcr, Np, Tfr, Tfw, Tfe }) =>
      ratio(((1 - Hr) * Prd + (Rw * Vd * (1 - Hgcr)) / (Np - Vd)) * (Vt * (Tfr + Tfw) + Tfe), Np - Vt),
  ),
  simulatedTranslationGcUs: member(
    "The same as simulated: the time of translationPagesMoved and translationVictims' erases / lookups.",
    ({ count, Npa, Tfr, Tfw, Tfe }) =>
      (count("translationPagesMoved") * (Tfr + Tfw) + count("translationVictims") * Tfe) / Npa,
  ),
  modelWriteAmplification: member(
    "Equation 13: pages programmed for each page that the FTL was asked to write.",
    ({ Hr, Prd, Rw, Vd, Vt, Hgcr, Np }) =>
      Rw === 0
        ? null
        : 1 +
          ((1 - Hr) * Prd * Np) / ((Np - Vt) * Rw) +
          ((1 + ((1 - Hgcr) * Np) / (Np - Vt)) * Vd) / (Np - Vd),
  ),
  simulatedWriteAmplification: member(
    "The same as simulated (equation 12): 1 + (Ntw + Nmd + Ndt + Nmt) / those pages.",
    ({ count }) => {
      const extra = ["evictionWrites", "dataPagesMoved", "gcWrites", "translationPagesMoved"].map(count);
      return ratio(
        extra.reduce((sum, pages) => sum + pages, count("writeLookups")),
        count("writeLookups"),
      );
    },
  ),
};
