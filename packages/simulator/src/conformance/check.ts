import { type Catalog, flatten, type LayerName, type Tree } from "@nandlab/config";
import { NandlabError, SettingsError } from "@nandlab/engine";
import { type Advice, asFlags } from "../result/advice.js";
import { type Case, casesOf, evictionCasesOf, packedCasesOf } from "./cases.js";
import { conform } from "./conform.js";

/** What came of one group of cases. */
export interface Verdict {
  group: string;
  passed: number;
  /** Why each run was left out: the policy, so set, does not fit a small device. */
  skipped: string[];
  failure?: string;
}

async function runCase({ geometry, device, options, variants }: Case, verdict: Verdict): Promise<void> {
  const attempt = async (settings: Tree, work: () => unknown): Promise<void> => {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof NandlabError)) throw error;
      const flags = asFlags(Object.fromEntries(flatten(options.catalog ?? {}, settings)) as Advice);
      const message = `${error.message}\nThe device was "${geometry}"${flags === "" ? "." : `, with ${flags}`}`;
      if (error instanceof SettingsError) verdict.skipped.push(message);
      else verdict.failure ??= message;
    }
  };
  await attempt({}, async () => {
    for (const settings of variants()) {
      if (verdict.failure !== undefined) return;
      await attempt(settings, () => conform(settings, device, options).then(() => verdict.passed++));
    }
  });
}

/** Runs the suite on one policy, as far as its first failure. */
export async function* checkPolicy(
  layer: LayerName | "eviction",
  name: string,
  catalog: Catalog,
): AsyncGenerator<Verdict> {
  const cases =
    layer === "eviction"
      ? evictionCasesOf(name, catalog)
      : [...casesOf(layer, name, catalog), ...packedCasesOf(layer, name, catalog)];
  for (const group of new Set(cases.map((one) => one.group))) {
    const verdict: Verdict = { group, passed: 0, skipped: [] };
    for (const one of cases) if (one.group === group) await runCase(one, verdict);
    yield verdict;
    if (verdict.failure !== undefined) return;
  }
}
