// Values leave the form with the policy or the file that they belong to, and come back with it.
import { ownFilesOf, type Study } from "../study.js";
import { isChoice, keysTaken } from "./settings-form.js";

type Texts = Study["settings"];

/** The settings that say how a file is read. The other two of the section say how the device takes it. */
const OF_A_FILE = /^trace\.(?!addresses$|sample$)/;

export class SetAside {
  private readonly ofPolicies = new Map<string, string>();
  private readonly ofFiles = new Map<string, [string, string][]>();

  /** The texts after a change to one of them. */
  withSetting(texts: Texts, key: string, text: string): Texts {
    const next = new Map(texts);
    if (text === "") next.delete(key);
    else next.set(key, text);
    if (!isChoice(key)) return next;
    const [before, after] = [keysTaken(texts), keysTaken(next)];
    for (const [key, text] of next) {
      if (after.has(key) || !before.has(key)) continue;
      this.ofPolicies.set(key, text);
      next.delete(key);
    }
    for (const [key, text] of this.ofPolicies) {
      if (before.has(key) || !after.has(key)) continue;
      if (!next.has(key)) next.set(key, text);
      this.ofPolicies.delete(key);
    }
    return next;
  }

  /** The study on other traces. What was filled in before any file was chosen is taken to be for the next one. */
  withTraces(study: Study, traces: readonly string[]): Study {
    const [from, to] = [study.traces, traces].map((names) => ownFilesOf(names).join("/")) as [string, string];
    if (from === to) return { ...study, traces };
    const leaves = ([key]: [string, string]): boolean => from !== "" && OF_A_FILE.test(key);
    const settings = [...study.settings];
    this.ofFiles.set(from, settings.filter(leaves));
    const kept = settings.filter((entry) => !leaves(entry));
    return { traces, settings: new Map([...kept, ...(this.ofFiles.get(to) ?? [])]) };
  }
}
