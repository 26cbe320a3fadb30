// The form's controls. Each holds a text as the command line takes it, and has a place for an error.
import { isDerived, parseValue, type Setting } from "@nandlab/config";
import { forThePage } from "../messages.js";
import { isList, valuesOf } from "../study.js";
import { element, errorLine, fill, newId } from "./dom.js";

export abstract class Field {
  readonly root = element("div", { className: "field" });
  protected readonly error = errorLine();

  /** Shows a message beside the field, or none. */
  complain(message = ""): void {
    this.error.textContent = forThePage(message);
    for (const input of this.root.querySelectorAll("input, select"))
      input.ariaInvalid = message === "" ? null : "true";
  }

  /** Brings it into view, even from a folded section. */
  focus(): void {
    this.root.closest("details")?.setAttribute("open", "");
    this.root.querySelector<HTMLElement>("input, select")?.focus({ preventScroll: true });
    this.error.scrollIntoView({ block: "center" });
  }
}

/** One control, with its label, its help and its error. */
export class LabelledField<Control extends HTMLElement> extends Field {
  readonly help = element("small", { id: newId() });

  constructor(
    label: string,
    readonly control: Control,
  ) {
    super();
    control.id = newId();
    control.setAttribute("aria-describedby", `${this.error.id} ${this.help.id}`);
    this.root.append(element("label", { htmlFor: control.id }, label), control, this.error, this.help);
  }
}

export class TextField extends LabelledField<HTMLInputElement> {
  private readonly words = element("datalist", { id: newId() });
  readonly listNote = element("small", { className: "given" });
  /** One for each chosen policy that takes the key. */
  private settings: readonly Setting[] = [];

  constructor(
    private readonly key: string,
    onChange: (text: string) => void,
  ) {
    super(key, element("input", { type: "text", spellcheck: false, autocomplete: "off" }));
    this.error.before(this.words, this.listNote);
    this.control.oninput = () => {
      this.complain();
      onChange(this.control.value.trim());
    };
    this.control.onchange = () => void this.check();
  }

  /** `defaults` are what the preset and the policies give the key, where that is known. */
  show(text: string, settings: readonly Setting[] = [], defaults: readonly unknown[] = []): void {
    const { control, words } = this;
    if (control.value.trim() !== text) {
      control.value = text;
      this.complain();
    }
    this.settings = settings;
    this.listNote.textContent = isList(text) ? "These values are compared." : "";
    const shown = settings.map(({ default: own, show }, index) => {
      if (defaults[index] !== undefined) return show(defaults[index]);
      return isDerived(own) ? own.rule : String(own ?? "unset");
    });
    control.placeholder = [...new Set(shown)].join(" or ");
    this.help.textContent = [...new Set(settings.map(({ description }) => description))].join(" ");
    const choices = new Set(settings.flatMap(({ choices }) => choices.map(String)));
    if (words.options.length === choices.size) return;
    fill(
      words,
      [...choices].map((value) => element("option", { value })),
    );
    control.setAttribute("list", words.id);
  }

  /** Complains of a value that its settings do not take. Returns whether there is none. */
  check(): boolean {
    const [key, text] = [this.key, this.control.value.trim()];
    try {
      for (const value of text === "" ? [] : valuesOf(key, text).filter((value) => value !== null))
        for (const setting of this.settings) parseValue(key, setting, value);
      return true;
    } catch (error) {
      this.complain((error as Error).message);
      return false;
    }
  }
}

/** A box to tick for each name. Several ticks make a list. */
export class ChoicesField extends Field {
  private readonly boxes = new Map<string, { box: HTMLInputElement; mark: HTMLElement }>();
  private readonly group: HTMLFieldSetElement;

  constructor(
    key: string,
    entries: readonly { name: string; summary: string }[],
    private readonly onChange: (text: string) => void,
  ) {
    super();
    this.group = element(
      "fieldset",
      {},
      element("legend", {}, `${key}: tick several to compare them`),
      this.error,
    );
    this.group.setAttribute("aria-describedby", this.error.id);
    this.root.append(this.group);
    for (const { name, summary } of entries) this.add(name, summary);
  }

  show(text: string, fallback: string): void {
    const names = text === "" ? [] : text.split(",").map((name) => name.trim());
    // An address may hold any name, and the user must be able to take it out.
    for (const name of names) if (!this.boxes.has(name)) this.add(name, "From the address.");
    for (const [name, { box, mark }] of this.boxes) {
      box.checked = names.includes(name);
      mark.textContent = name === fallback && names.length === 0 ? " (used if none is ticked)" : "";
    }
  }

  private add(name: string, summary: string): void {
    const [mark, help] = [element("span"), element("small", { id: newId() }, summary)];
    const box = element("input", { type: "checkbox", ariaLabel: name });
    box.setAttribute("aria-describedby", help.id);
    box.onchange = () => {
      this.complain();
      this.onChange([...this.boxes].flatMap(([name, { box }]) => (box.checked ? name : [])).join(","));
    };
    this.boxes.set(name, { box, mark });
    this.group.append(
      element("label", { className: "choice" }, box, element("span", {}, element("b", {}, name), mark), help),
    );
  }
}
