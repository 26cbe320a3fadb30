// --charts, on every command that has a report.
import { mkdirSync, rmSync } from "node:fs";
import path from "node:path";
import { NandlabError, SettingsError } from "@nandlab/engine";
import type { ComparedRun } from "@nandlab/report";
import type { Figure } from "@nandlab/report/html";
import { Option } from "commander";
import { openOutput } from "./outputs.js";

type Inputs = Parameters<typeof openOutput>[1];

const REASONS: Record<string, string> = {
  EEXIST: "it is a file. Name a folder",
  ENOTDIR: "a part of its path is a file. Name a folder",
  EACCES: "permission is denied. Choose another place",
};

export function chartsOption(): Option {
  return new Option("--charts <dir>", "write each chart into a folder, as SVG and its data as CSV");
}

export class ChartFolder {
  private constructor(
    private readonly folder: string,
    private readonly inputs: Inputs,
  ) {}

  /** Tries the folder that the flag names, if any, before the work starts. */
  static open(name: string | undefined, inputs: Inputs): ChartFolder | undefined {
    if (name === undefined) return undefined;
    if (name === "" || name === "-")
      throw new SettingsError(`"${name}" names no folder for --charts. Give a path.`);
    const charts = new ChartFolder(path.resolve(name), inputs);
    const made = charts.make();
    openOutput(path.join(charts.folder, "chart.svg"), []);
    if (made !== undefined) rmSync(made, { recursive: true });
    return charts;
  }

  async save(figures: readonly Figure[]): Promise<void> {
    const { chartFiles } = await import("@nandlab/report/html");
    this.make();
    for await (const [name, text] of chartFiles(figures)) {
      const file = openOutput(path.join(this.folder, name), this.inputs);
      file?.write(text);
      file?.commit();
    }
  }

  async saveReportOf(runs: readonly ComparedRun[]): Promise<void> {
    const { reportFigures } = await import("@nandlab/report/html");
    await this.save(reportFigures(runs));
  }

  /** Returns the outermost folder that it had to make. */
  private make(): string | undefined {
    try {
      return mkdirSync(this.folder, { recursive: true });
    } catch (error) {
      const { code = "", message } = error as NodeJS.ErrnoException;
      throw new NandlabError(`Cannot write charts into ${this.folder}: ${REASONS[code] ?? message}.`);
    }
  }
}
