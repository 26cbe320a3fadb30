// Which variant each one is held against.
import { flatten, Selection, type Sources } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { describeVaried, SEED, type Varied, withoutSeed } from "@nandlab/report";
import { effectiveSettings, type Variant } from "./variants.js";

/** In a baseline, in place of a value: the one that the run itself has. */
const EACH = "each";
const LISTED_VARIANTS = 4;

function listed(variants: readonly Varied[]): string {
  const more = variants.length - LISTED_VARIANTS;
  const names = variants.slice(0, LISTED_VARIANTS).map((varied) => describeVaried(varied) || "the only one");
  return names.join("; ") + (more > 0 ? `; and ${more} more` : "");
}

/** Their varied values, with those that differ only in their seed as one. */
function seedless(variants: readonly Variant[]): Varied[] {
  const all = variants.map(({ varied }) => withoutSeed(varied));
  return [...new Map(all.map((varied) => [JSON.stringify(varied), varied])).values()];
}

/** Whether the variant has these settings already, however they are spelt. A value that it refuses is its error. */
function hasSettings({ selection, settings }: Variant, sources: Sources): boolean | SettingsError {
  try {
    const overlaid = new Selection(selection.catalog, settings, ...sources);
    return overlaid.strays.size === 0 && effectiveSettings(overlaid) === effectiveSettings(selection);
  } catch (error) {
    if (error instanceof SettingsError) return error;
    throw error;
  }
}

function severalError(matches: readonly Varied[], variant: Varied, paired: readonly string[]): SettingsError {
  const keys = [...new Set(matches.flatMap(Object.keys))];
  const key =
    keys.find((one) => new Set(matches.map((varied) => JSON.stringify(varied[one]))).size > 1) ?? "";
  const remedy = paired.includes(key)
    ? `${describeVaried(variant)} has no ${key} to choose one by, so give ${key} a value in the baseline.`
    : `Add ${key} to the baseline: a value, or "${EACH}" to hold each run against the one with its own value.`;
  return new SettingsError(`The baseline matches several runs: ${listed(matches)}. ${remedy}`);
}

/** The variants, each with its baseline. Throws unless the sources name just one for each, but for seeds. */
export function withBaselines(variants: readonly Variant[], sources: Sources): Variant[] {
  const given = flatten((variants[0] as Variant).selection.catalog, ...sources);
  if (given.has(SEED))
    throw new SettingsError(
      `A baseline takes no ${SEED}, as the runs of all seeds are averaged. Leave it out.`,
    );
  const paired = [...given.keys()].filter((key) => given.get(key) === EACH);
  const verdicts = variants.map((variant) => {
    const own = Object.fromEntries(paired.map((key) => [key, variant.settings[key] ?? null]));
    return hasSettings(variant, [...sources, own]);
  });
  const refusals = verdicts.filter((verdict) => verdict instanceof SettingsError);
  if (refusals.length === variants.length)
    throw new SettingsError(`The baseline matches no run: ${refusals[0]?.message}`);
  const candidates = seedless(variants.filter((_, index) => verdicts[index] === true));

  return variants.map((variant) => {
    const own = withoutSeed(variant.varied);
    const agrees = (other: Varied, key: string): boolean =>
      !(key in own && key in other) || JSON.stringify(own[key]) === JSON.stringify(other[key]);
    const matches = candidates.filter((other) => paired.every((key) => agrees(other, key)));
    if (matches.length > 1) throw severalError(matches, own, paired);
    if (matches.length === 1) return { ...variant, baseline: matches[0] };
    const whose = candidates.length > 0 ? ` for ${describeVaried(own)}` : "";
    throw new SettingsError(
      `The baseline matches no run${whose}. Give it the values of one of these: ${listed(seedless(variants))}.`,
    );
  });
}
