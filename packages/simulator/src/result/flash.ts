import { type Measured, ratio } from "@nandlab/config";
import { type ByCause, CAUSES, type Result } from "./result.js";

function total(byCause: ByCause): number {
  return Object.values(byCause).reduce((sum, count) => sum + count, 0);
}

/** A flash page may hold units of several causes. Each cause gets its share, rounded so that the total stays right. */
function inFlashPages(units: ByCause, unitsPerFlashPage: number): ByCause {
  let [unitsSoFar, pagesSoFar] = [0, 0];
  const entries = CAUSES.map((cause) => {
    unitsSoFar += units[cause];
    const pages = Math.round(unitsSoFar / unitsPerFlashPage) - pagesSoFar;
    pagesSoFar += pages;
    return [cause, pages];
  });
  return Object.fromEntries(entries) as ByCause;
}

/** The flash's operations, in physical pages and blocks. The engine counts programs in mapping units. */
export function measureFlash(run: Omit<Measured, "flash">): Result["flash"] {
  const byCause = (name: string): ByCause =>
    Object.fromEntries(CAUSES.map((cause) => [cause, run.count(`flash.${name}.${cause}`)])) as ByCause;
  const { unitsPerFlashPage, unitsPerProgram } = run.geometry;
  const readsByCause = byCause("readsByCause");
  const programsByCause = inFlashPages(byCause("programsByCause"), unitsPerFlashPage);
  const erasesByCause = byCause("erasesByCause");
  const [pageReads, pagePrograms, blockErases] = [
    total(readsByCause),
    total(programsByCause),
    total(erasesByCause),
  ];
  // A program that is only partly among the measured pages counts for its share.
  const programs = (pagePrograms * unitsPerFlashPage) / unitsPerProgram;
  const meanProgramNs = ratio(run.count("flash.programsNs"), total(byCause("programsByCause"))) ?? 0;
  const busyNs = run.count("flash.busyNs") + Math.round(programs * meanProgramNs);
  const busyUs = busyNs / 1000;
  return { pageReads, pagePrograms, blockErases, busyUs, programsByCause, readsByCause, erasesByCause };
}
