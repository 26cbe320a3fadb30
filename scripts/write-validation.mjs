// Compares nandlab with outside references, and writes docs/validation.md. It fails on a miss that is not known,
// and with --check also if the page is stale.
import { readFileSync } from "node:fs";
import { writeOrCheck } from "./markdown.mjs";
import { amplificationValidation, driveValidation } from "./validation/drives.mjs";
import { leaFtlValidation } from "./validation/leaftl.mjs";
import { mqsimValidation, tailValidation } from "./validation/mqsim.mjs";
import { placementValidation } from "./validation/placement.mjs";
import { slcValidation } from "./validation/slc-cache.mjs";
import {
  besideWritesValidation,
  dataSheetValidation,
  stallValidation,
  underGcValidation,
} from "./validation/tails.mjs";

const PAGE = "docs/validation.md";
const COMMAND = "npm run docs:validation";
/** @type {(() => Promise<import("./validation/compared.mjs").Section>)[]} */
const SECTIONS = [
  driveValidation,
  besideWritesValidation,
  underGcValidation,
  dataSheetValidation,
  stallValidation,
  amplificationValidation,
  slcValidation,
  mqsimValidation,
  tailValidation,
  placementValidation,
  leaFtlValidation,
];

const INTRODUCTION = `# Validation

<!-- Written by \`${COMMAND}\` from scripts/validation. Change the scripts, not this file. -->

This page sets nandlab's figures beside those of real drives, of another simulator and of the policies' authors.
\`${COMMAND}\` runs every case and writes the page. [The papers, reproduced](papers.md) has the five papers' own claims.
Each reference has its margins, and an error beyond one, before rounding, is marked as a miss.`;

const NOT_MODELLED = `## What is not modelled

- Programs and erases take fixed times, and a read one of two. There are no read retries, copy-back, cache reads or bad blocks.
- Writes never [stall below a drive's limit](#write-stalls-are-not-modelled), as those of some drives do.
- There is no parity across dies, compression, or throttling for heat or power.
- The planes of a die always work together.
- The controller's processor takes only the fixed times of its settings. A look-up in DRAM takes none.
- The host's own software takes no time, which is why our IOPS at depth 1 are a little high.`;

const sections = [];
for (const section of SECTIONS) sections.push(await section());
const text = `${[INTRODUCTION, ...sections.flatMap(({ paragraphs }) => paragraphs), NOT_MODELLED].join("\n\n")}\n`;

if (process.env.NANDLAB_TRACES !== undefined) {
  writeOrCheck({ [PAGE]: text }, COMMAND);
} else {
  // Two loads are real traces, which cannot be shipped. Without them the page is checked, and not written.
  const lines = new Set(readFileSync(PAGE, "utf8").split("\n"));
  const stale = text.split("\n").filter((line) => !lines.has(line));
  if (stale.length > 0) {
    console.error(
      `${PAGE} lacks the lines below. Set NANDLAB_TRACES, and run ${COMMAND}.\n${stale.join("\n")}`,
    );
    process.exitCode = 1;
  }
}
for (const failure of sections.flatMap(({ failures }) => failures)) {
  console.error(`Outside its margin: ${failure}`);
  process.exitCode = 1;
}
