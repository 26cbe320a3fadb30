// The choice of a trace: the user's files, a sample or a generator.
import { formatSize } from "@nandlab/config";
import { FORMATS, GENERATOR_PREFIX, GENERATORS } from "@nandlab/trace";
import { generatedBy, nameOf } from "../generator-name.js";
import type { Files } from "../jobs.js";
import { forThePage } from "../messages.js";
import { SAMPLES } from "../samples.js";
import { ownFilesOf, rootOf } from "../study.js";
import { element, errorLine, fill, row } from "./dom.js";
import { acceptDrops, filePicker, isSettingsFile, namedByJobs, nameFor } from "./dropped.js";
import { LabelledField, TextField } from "./fields.js";

const OWN = "own";
const FOLDER_REFUSED =
  "The browser does not let this page read a dropped folder. Choose it with the button instead.";

interface Listener {
  /** `keepsSettings` if the form's settings came for these files: with them, or in a link or a plan that awaited one. */
  onTraces(traces: readonly string[], keepsSettings?: boolean): void;
  onSettingsFile(name: string, file: Blob): Promise<void>;
}

function formatList(): HTMLElement {
  const formats = [...FORMATS, { name: "Job files", summary: "fio's, with any files that they name" }];
  const items = formats.map(({ name, summary }) => element("li", {}, element("b", {}, name), `: ${summary}`));
  return element("details", {}, element("summary", {}, "Formats that can be read"), element("ul", {}, items));
}

export class TraceForm {
  readonly choice = new LabelledField("Trace to replay", element("select"));
  /** The chosen generator's, by the name of its setting. */
  readonly fields = new Map<string, TextField>();
  readonly dropError = errorLine();
  private readonly zone = element("div", { className: "field drop" });
  private readonly member = new TextField("Member to read", (text) => this.chooseMember(text));
  private readonly own = element("option", { value: OWN });
  private readonly generated = element("div");
  readonly root = element("div", {}, this.zone, this.choice.root, this.member.root, this.generated);
  private files: Files = new Map();
  /** Each generator as it was last filled in, by its head. */
  private readonly filledIn = new Map<string, string>();
  private ownTraces: readonly string[] = [];
  private generator: (typeof GENERATORS)[number] | undefined;

  constructor(private readonly listener: Listener) {
    const { choice } = this;
    const options = (names: readonly string[]): HTMLElement[] =>
      names.map((value) => element("option", { value }, value));
    this.member.listNote.remove();
    choice.control.append(
      this.own,
      element("optgroup", { label: "Samples" }, options([...SAMPLES.keys()])),
      element(
        "optgroup",
        { label: "Generators" },
        options(GENERATORS.map(({ name }) => GENERATOR_PREFIX + name)),
      ),
    );
    choice.control.onchange = () => {
      const { value } = choice.control;
      listener.onTraces(value === OWN ? this.ownTraces : [this.filledIn.get(value) ?? value]);
    };
    const take = (files: Files): Promise<void> =>
      this.take(files).catch((error) => this.refuse(error.message));
    fill(
      this.zone,
      element("b", {}, "Drop a trace or a job file anywhere on the page"),
      row(
        filePicker("Choose files", { multiple: true }, take),
        filePicker("Choose a folder", { webkitdirectory: true }, take),
      ),
      this.dropError,
      element(
        "small",
        {},
        "A trace may be compressed, and several are merged by time. Settings or a plan, in JSON or TOML, fill in the form.",
      ),
      formatList(),
    );
    acceptDrops((files) => files.then(take, () => this.refuse(FOLDER_REFUSED)));
  }

  /** The user's files, while they are the choice. */
  get chosenFiles(): Files {
    return this.choice.control.value === OWN ? this.files : new Map();
  }

  /** The names of files that an address or a plan asks for, and that the page has not been given. */
  get missing(): string[] {
    if (this.choice.control.value !== OWN) return [];
    return ownFilesOf(this.ownTraces).filter((root) => !this.roots.includes(root));
  }

  show(traces: readonly string[]): void {
    const [first = ""] = traces;
    const { head, texts } = generatedBy(first);
    const isOne = traces.length === 1;
    const generator = GENERATORS.find(({ name }) => isOne && head === GENERATOR_PREFIX + name);
    const isOwn = generator === undefined && !(isOne && SAMPLES.has(first));
    if (isOwn) this.ownTraces = traces;
    if (generator !== undefined) this.filledIn.set(head, first);
    this.own.textContent = this.ownTraces.join(" + ");
    this.own.hidden = this.own.disabled = this.ownTraces.length === 0;
    this.choice.control.value = isOwn ? OWN : head;
    this.choice.help.textContent = isOwn
      ? this.describeOwn()
      : (generator?.summary ?? SAMPLES.get(first) ?? "");

    const member = first.slice(rootOf(first).length + 1);
    const holdsMany =
      member !== "" || /\.(zip|tar|t[gbx]z)\b/i.test(first) || this.files.size > this.roots.length;
    this.member.root.hidden = !(isOwn && isOne && holdsMany);
    this.member.show(member);
    this.member.help.textContent =
      "A file in the archive or folder. Without one, all its traces are merged by time.";
    this.showGenerator(generator, texts);
  }

  private get roots(): string[] {
    return [...new Set([...this.files.keys()].map((path) => nameFor(rootOf(path))))];
  }

  private describeOwn(): string {
    if (this.missing.length > 0) return "A link or a plan holds only a file's name. Drop or choose the file.";
    return `${formatSize([...this.files.values()].reduce((sum, { size }) => sum + size, 0))}, read from your disk as the run goes.`;
  }

  private refuse(message: string): void {
    fill(this.dropError, forThePage(message));
    this.dropError.scrollIntoView({ block: "nearest" });
  }

  private async take(given: Files): Promise<void> {
    const settings = [...given].filter(([path]) => isSettingsFile(path));
    if (settings.length > 1)
      throw new Error(`${settings.map(([path]) => path).join(" and ")} each hold settings. Choose one.`);
    fill(this.dropError);
    for (const [path, file] of settings) await this.listener.onSettingsFile(path, file);
    const files = new Map([...given].filter(([path]) => !isSettingsFile(path)));
    if (files.size === 0) return;
    const named = (await namedByJobs(files)).map(rootOf);
    const areAwaited = this.missing.length > 0;
    this.files = files;
    const traces = this.roots.filter((root) => !named.includes(root));
    if (areAwaited && this.missing.length === 0) this.listener.onTraces(this.ownTraces);
    else this.listener.onTraces(traces.length > 0 ? traces : this.roots, areAwaited || settings.length > 0);
  }

  private chooseMember(member: string): void {
    this.listener.onTraces([[rootOf(this.ownTraces[0] ?? ""), member].filter(Boolean).join("/")]);
  }

  private showGenerator(generator: typeof this.generator, texts: ReadonlyMap<string, string>): void {
    if (generator !== this.generator) {
      this.generator = generator;
      this.fields.clear();
      fill(this.generated);
    }
    if (generator === undefined) return;
    for (const key of [...Object.keys(generator.settings), ...texts.keys()]) {
      if (this.fields.has(key)) continue;
      const field = new TextField(key, () => this.listener.onTraces([this.generatorText()]));
      this.fields.set(key, field);
      this.generated.append(field.root);
    }
    const settings = new Map(Object.entries(generator.settings).map(([key, setting]) => [key, [setting]]));
    for (const [key, field] of this.fields) field.show(texts.get(key) ?? "", settings.get(key));
  }

  private generatorText(): string {
    const typed = [...this.fields].map(([key, { control }]) => [key, control.value.trim()] as const);
    return nameOf({
      head: this.choice.control.value,
      texts: new Map(typed.filter(([, text]) => text !== "")),
    });
  }
}
