// Holds the study, and keeps the form, the address and the command in step with it.

import { clip, MAX_SETTINGS_BYTES, parseSettingsFile } from "@nandlab/config";
import { counted, formatTime } from "@nandlab/report";
import { saveFile } from "@nandlab/report/browser";
import { TraceError } from "@nandlab/trace/errors";
import type { Files } from "../jobs.js";
import { type Advice, forThePage, keyIn } from "../messages.js";
import { EXAMPLES, SAMPLES } from "../samples.js";
import { settingsFileOf, studyIn } from "../settings-files.js";
import { addressOf, commandOf, type Study, studyAt, textOf, withRequests } from "../study.js";
import { button, element, errorLine, fill, row } from "./dom.js";
import { filePicker } from "./dropped.js";
import type { Field } from "./fields.js";
import { adviceRow, Results } from "./results.js";
import { Runner } from "./runner.js";
import { SetAside } from "./set-aside.js";
import { SettingsForm } from "./settings-form.js";
import { TraceForm } from "./trace-form.js";

/** The one setting that names a file. */
const IMAGE_KEY = "hostCache.image";

/** An error's advice is for the study that failed. */
function removeAdvice(): void {
  for (const advice of document.querySelectorAll("form .advice")) advice.remove();
}

export class Playground {
  private study: Study = { traces: [], settings: new Map() };
  private images: Files = new Map();
  private results: Results | undefined;
  private readonly aside = new SetAside();
  private readonly runner = new Runner("Stop");
  private readonly traceForm = new TraceForm({
    onTraces: (traces, keepsSettings) => {
      this.traceForm.choice.complain();
      this.set(keepsSettings ? { ...this.study, traces } : this.aside.withTraces(this.study, traces));
    },
    onSettingsFile: (name, file) => this.loadFile(name, file),
  });
  private readonly settingsForm = new SettingsForm((key, text) => this.change([[key, text]]));
  private readonly command = element("code");
  private readonly error = errorLine();
  private readonly staleNote = element(
    "p",
    { className: "warning", hidden: true },
    "These results are of earlier settings or files. Run again to update them.",
  );
  private readonly resultsHeading = element("h2", { tabIndex: -1 }, "Results");
  private readonly output = element(
    "div",
    {},
    element("p", { className: "lead" }, "Choose a trace and press Run, or try an example."),
  );

  constructor(root: HTMLElement) {
    this.offerImagePicker();
    fill(root, this.form(), this.outputColumn());
    addEventListener("hashchange", () => this.load(location.hash));
    this.load(location.hash);
  }

  private form(): HTMLElement {
    const { runner } = this;
    const run = element("button", { className: "button main" }, "Run");
    const onsubmit = (event: Event): void => {
      event.preventDefault();
      void this.run();
    };
    return element(
      "form",
      { onsubmit, ariaLabel: "Study" },
      element("h2", {}, "Trace"),
      this.traceForm.root,
      element("h2", {}, "Settings"),
      element(
        "p",
        { className: "lead" },
        "An empty field keeps its default. Values between commas, such as 0.07,0.28, are compared.",
      ),
      this.settingsForm.root,
      element("div", { className: "controls" }, this.error, row(run, runner.stopButton, runner.meter)),
    );
  }

  private outputColumn(): HTMLElement {
    const examples = EXAMPLES.map(([name, summary, address]) => {
      const onclick = (event: Event): void => {
        event.preventDefault();
        history.pushState(null, "", `#${address}`);
        this.load(address);
        void this.run();
      };
      return element("li", {}, element("a", { href: `#${address}`, onclick }, name), `: ${summary}`);
    });
    const copy = (name: string, text: () => string): HTMLElement =>
      button(`Copy ${name}`, async () => {
        try {
          await navigator.clipboard.writeText(text());
          this.runner.say(`Copied the ${name}.`);
        } catch {
          this.runner.say(`The browser does not let this page copy. Select the ${name}, and copy it.`);
        }
      });
    return element(
      "div",
      {},
      element("h2", {}, "Examples"),
      element("ul", { className: "examples" }, examples),
      element("h2", {}, "The same on the command line"),
      element("pre", { className: "command" }, this.command),
      row(
        copy("command", () => commandOf(this.study)),
        copy("link", () => location.href),
        button("Save settings", () => this.saveSettings()),
      ),
      this.resultsHeading,
      this.staleNote,
      this.output,
    );
  }

  private offerImagePicker(): void {
    const picker = filePicker("Choose an image", {}, (files) => {
      this.images = files;
      this.change([[IMAGE_KEY, textOf([...files.keys()])]]);
    });
    this.settingsForm.fields.get(IMAGE_KEY)?.root.append(picker);
  }

  private load(address: string): void {
    const { traces, settings } = studyAt(address);
    this.clearErrors();
    this.set({ traces: traces.length > 0 ? traces : [...SAMPLES.keys()].slice(0, 1), settings });
  }

  private async loadFile(name: string, file: Blob): Promise<void> {
    const bytes = new Uint8Array(await file.slice(0, MAX_SETTINGS_BYTES + 1).arrayBuffer());
    const { study, leftOut } = studyIn(await parseSettingsFile(bytes, name), name);
    const address = addressOf({
      ...study,
      traces: study.traces.length > 0 ? study.traces : this.study.traces,
    });
    history.pushState(null, "", `#${address}`);
    this.load(address);
    this.runner.say(`Loaded ${name}. The browser's Back button undoes that.`);
    if (leftOut.length > 0)
      this.error.textContent = `The page takes one trace and no baseline, so it left out ${clip(leftOut.join(", "))}.`;
  }

  private change(assignments: Advice["settings"]): void {
    const settings = assignments.reduce(
      (texts, [key, text]) => this.aside.withSetting(texts, key, text),
      this.study.settings,
    );
    this.set({ ...this.study, settings });
  }

  private set(study: Study): void {
    this.study = study;
    this.traceForm.show(study.traces);
    this.settingsForm.show(study.settings);
    this.command.textContent = commandOf(study);
    removeAdvice();
    this.markStale();
    history.replaceState(null, "", `#${addressOf(study)}`);
  }

  private get files(): Files {
    return new Map([...this.traceForm.chosenFiles, ...this.images]);
  }

  /** Old results also lose their advice, which was for another study. */
  private markStale(): void {
    const isStale = this.results?.areOf(this.study, this.files) === false;
    this.staleNote.hidden = !isStale;
    this.output.classList.toggle("stale", isStale);
  }

  private readonly apply = ({ settings, requests }: Advice): void => {
    if (requests !== undefined) this.study = withRequests(this.study, requests);
    this.change(settings);
    this.resultsHeading.focus();
    void this.run();
  };

  private async run(): Promise<void> {
    const { study, files, runner, traceForm } = this;
    const startMs = performance.now();
    this.clearErrors();
    // Otherwise a bad value in a generator's list would be found only when its turn came.
    const bad = [...traceForm.fields.values()].find((field) => !field.check());
    if (bad !== undefined) return bad.focus();
    try {
      const [missing] = traceForm.missing;
      if (missing !== undefined)
        throw new TraceError(`This page has not been given ${missing}. Drop or choose it.`);
      const outcome = await runner.run({ job: "study", input: study, files });
      if (outcome === undefined) return;
      runner.say(
        `Finished ${counted(outcome.runs.length, "run")} in ${formatTime((performance.now() - startMs) * 1000)}.`,
      );
      this.present(new Results(study, files, outcome, this.apply));
    } catch (error) {
      this.complain(error as Error);
    }
  }

  /** Brings the results into sight, and their first warning with its advice. */
  private present(results: Results): void {
    const { firstWarning } = results;
    const view = firstWarning === null ? this.results?.view : undefined;
    this.results?.close();
    this.results = results;
    this.markStale();
    fill(this.output, results.root);
    results.show(view ?? "Report");
    const { top } = this.resultsHeading.getBoundingClientRect();
    if (top > innerHeight / 2) this.resultsHeading.scrollIntoView();
    firstWarning?.scrollIntoView({ block: "nearest" });
  }

  private saveSettings(): void {
    try {
      const { name, contents } = settingsFileOf(this.study);
      saveFile(name, `${JSON.stringify(contents, null, 2)}\n`);
    } catch (error) {
      this.complain(error as Error);
    }
  }

  private get fields(): Map<string, Field> {
    const all = [...this.traceForm.fields, ...this.settingsForm.fields];
    return new Map(all.filter(([, { root }]) => !root.hidden));
  }

  private clearErrors(): void {
    for (const line of [this.error, this.traceForm.dropError]) fill(line);
    removeAdvice();
    for (const field of [this.traceForm.choice, ...this.fields.values()]) field.complain();
  }

  /** Shows the message beside the field that it is about, or else beside the Run button. */
  private complain(error: Error): void {
    const { fields, traceForm } = this;
    const key = error instanceof TraceError ? undefined : keyIn(error.message, [...fields.keys()]);
    const isOfTrace = error instanceof TraceError || /generator|gen:|^A span/.test(error.message);
    const field = key === undefined ? isOfTrace && traceForm.choice : fields.get(key);
    if (!field) {
      this.error.textContent = forThePage(error.message);
      return;
    }
    field.complain(error.message);
    field.root.append(adviceRow(error.message, this.study, this.apply) ?? "");
    field.focus();
  }
}
