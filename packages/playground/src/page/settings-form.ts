// A field for every setting of the catalog. Those of a policy show while it is chosen.
import {
  COMMON_SETTINGS,
  LAYER_NAMES,
  LAYERS,
  type LayerName,
  PRESETS,
  policiesOf,
  Selection,
  type Setting,
} from "@nandlab/config";
import type { Study } from "../study.js";
import { element } from "./dom.js";
import { ChoicesField, type Field, TextField } from "./fields.js";

type Texts = Study["settings"];
/** For each key that the chosen policies take: the setting and its default under each of them. */
type Offers = Map<string, { settings: Setting[]; defaults: unknown[] }>;

const OTHER = "other";
const TITLES = new Map([
  ["preset", "Preset"],
  ["device", "Device"],
  ...LAYER_NAMES.map((layer): [string, string] => [layer, LAYERS[layer].description]),
  ["replay", "Replay"],
  ["trace", "Reading the trace"],
  [OTHER, "Other settings"],
]);
const CHOICES = new Map<string, readonly { name: string; summary: string }[]>([
  ["preset", Object.entries(PRESETS).map(([name, { summary }]) => ({ name, summary }))],
  ...LAYER_NAMES.map((layer) => [`${layer}.type`, policiesOf(layer)] as const),
]);

function sectionOf(key: string): string {
  const [section = ""] = key.split(".");
  return TITLES.has(section) ? section : OTHER;
}

/** The names in a field of choices that the catalog knows. */
function chosen(texts: Texts, key: string): string[] {
  const names = texts.get(key)?.split(",") ?? [];
  return names
    .map((name) => name.trim())
    .filter((name) => CHOICES.get(key)?.some((entry) => entry.name === name));
}

/** The first variant's selection, and then one for each other choice in a field. */
function selectionsOf(texts: Texts): [Selection, ...Selection[]] {
  const first = Object.fromEntries([...CHOICES.keys()].map((key) => [key, chosen(texts, key)[0]]));
  const others = [...CHOICES.keys()].flatMap((key) =>
    chosen(texts, key)
      .slice(1)
      .map((name) => new Selection(first, { [key]: name })),
  );
  return [new Selection(first), ...others];
}

function offersOf(selections: readonly Selection[]): Offers {
  const offers: Offers = new Map();
  for (const selection of selections) {
    for (const [key, setting] of selection.settings) {
      const offer = offers.get(key) ?? { settings: [], defaults: [] };
      offer.settings.push(setting);
      offer.defaults.push(selection.value(key));
      offers.set(key, offer);
    }
  }
  return offers;
}

/** Whether the key chooses a preset or a policy. */
export function isChoice(key: string): boolean {
  return CHOICES.has(key);
}

/** The keys that the chosen policies take. */
export function keysTaken(texts: Texts): Set<string> {
  return new Set(offersOf(selectionsOf(texts)).keys());
}

export class SettingsForm {
  readonly root = element("div");
  readonly fields = new Map<string, Field>();
  private readonly sections = new Map<string, { details: HTMLDetailsElement; digest: HTMLElement }>();

  constructor(private readonly onChange: (key: string, text: string) => void) {
    for (const [section, title] of TITLES) {
      const digest = element("small");
      const details = element("details", {}, element("summary", {}, element("b", {}, title), " ", digest));
      this.sections.set(section, { details, digest });
      this.root.append(details);
    }
    const ofPolicies = LAYER_NAMES.flatMap((layer) =>
      policiesOf(layer).flatMap(({ settings }) => Object.keys(settings).map((name) => `${layer}.${name}`)),
    );
    for (const key of [...COMMON_SETTINGS.keys(), ...ofPolicies]) this.add(key);
  }

  show(texts: Texts): void {
    // An address or a warning may name a key that has no field yet.
    for (const key of texts.keys()) this.add(key);
    const selections = selectionsOf(texts);
    const offers = offersOf(selections);
    const fallbackOf = (section: string): string =>
      section === "preset" ? "default" : (selections[0].policies[section as LayerName]?.name ?? "");
    for (const [key, field] of this.fields) {
      const [text = "", offer] = [texts.get(key), offers.get(key)];
      field.root.hidden = text === "" && offer === undefined && !field.root.contains(document.activeElement);
      if (field instanceof ChoicesField) field.show(text, fallbackOf(sectionOf(key)));
      if (field instanceof TextField) field.show(text, offer?.settings, offer?.defaults);
    }
    for (const [section, { digest }] of this.sections) {
      const given = [...texts].filter(([key]) => sectionOf(key) === section);
      const shown = given.map(([key, text]) =>
        isChoice(key) ? text : `${key.replace(`${section}.`, "")} ${text}`,
      );
      digest.textContent = shown.join("; ").replaceAll(",", ", ") || fallbackOf(section);
      digest.className = given.length > 0 ? "given" : "";
    }
  }

  private add(key: string): void {
    if (this.fields.has(key)) return;
    const onChange = (text: string): void => this.onChange(key, text);
    const entries = CHOICES.get(key);
    const field = entries ? new ChoicesField(key, entries, onChange) : new TextField(key, onChange);
    this.fields.set(key, field);
    this.sections.get(sectionOf(key))?.details.append(field.root);
  }
}
