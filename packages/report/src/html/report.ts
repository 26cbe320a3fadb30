import type { ComparedRun } from "../varied.js";
import { reportBody } from "./body.js";
import { page } from "./page.js";

export interface Report {
  title: string;
  runs: readonly ComparedRun[];
}

/** One run, or a comparison of several, as one self-contained page. */
export async function renderReport({ title, runs }: Report): Promise<string> {
  return page(title, reportBody(runs));
}
