// A finished study: its report, the picture of its flash, and its files.
import { activateReport, saveFile } from "@nandlab/report/browser";
import type { Files, StudyOutcome } from "../jobs.js";
import { type Advice, adviceIn, describeAdvice } from "../messages.js";
import { addressOf, type Study } from "../study.js";
import { button, element, row } from "./dom.js";
import { Picture } from "./picture.js";

export type View = "Report" | "Flash";

/** Buttons that apply the advice in a message, if it has any. */
export function adviceRow(
  message: string,
  study: Study,
  apply: (advice: Advice) => void,
): HTMLElement | undefined {
  const buttons = adviceIn(message).map((advice) =>
    button(`Run with ${describeAdvice(advice, study)}`, () => apply(advice)),
  );
  return buttons.length === 0 ? undefined : element("div", { className: "row advice" }, buttons);
}

export class Results {
  readonly root: HTMLElement;
  view: View = "Report";
  private readonly report = element("div");
  private readonly picture: Picture;
  private readonly tabs = (["Report", "Flash"] as const).map((view) => button(view, () => this.show(view)));
  private isReportDrawn = false;

  constructor(
    private readonly study: Study,
    private readonly files: Files,
    { report, notes, runs, json, csv }: StudyOutcome,
    apply: (advice: Advice) => void,
  ) {
    // The report's own template has escaped every name in it.
    this.report.innerHTML = report;
    this.report.prepend(...notes.map((note) => element("p", { className: "lead" }, note)));
    for (const warning of this.report.querySelectorAll(".warning"))
      warning.after(
        adviceRow((warning.querySelector("summary") ?? warning).textContent ?? "", study, apply) ?? "",
      );
    this.picture = new Picture(runs, files);
    const explain = button("Explain the latency", () => apply({ settings: [["explain", "true"]] }));
    explain.classList.add("advice");
    explain.hidden = runs.some(
      ({ result }) => result.config.explain || result.config.trace.sample !== "auto",
    );
    const saveJson = button("Save results as JSON", () => saveFile("results.json", json));
    saveJson.classList.add("apart");
    const saveCsv = button("Save results as CSV", () => saveFile("results.csv", csv));
    this.root = element(
      "div",
      {},
      row(this.tabs, explain, saveJson, saveCsv),
      this.report,
      this.picture.root,
    );
  }

  /** Whether they are those of this study, on these very files. */
  areOf(study: Study, files: Files): boolean {
    const idOf = ({ traces, settings }: Study): string =>
      addressOf({ traces, settings: new Map([...settings].sort()) });
    return (
      idOf(study) === idOf(this.study) && [...files].every(([name, file]) => this.files.get(name) === file)
    );
  }

  /** The end of the first warning: its advice, if it has any. */
  get firstWarning(): Element | null {
    return this.report.querySelector(".warning:not(:has(+ .advice)), .warning + .advice");
  }

  close(): void {
    this.picture.close();
  }

  /** A view is drawn when it is first shown. */
  show(view: View): void {
    this.view = view;
    for (const tab of this.tabs) tab.ariaPressed = String(tab.textContent === view);
    this.report.hidden = view !== "Report";
    this.picture.setShown(view === "Flash");
    if (view !== "Report" || this.isReportDrawn) return;
    this.isReportDrawn = true;
    void this.pause().then(() => activateReport(this.report, () => this.pause()));
  }

  /** Lets the page answer before each chart, and waits while the report is hidden. */
  private async pause(): Promise<void> {
    do await new Promise((resolve) => setTimeout(resolve, this.report.hidden ? 100 : 0));
    while (this.report.hidden && this.report.isConnected);
  }
}
