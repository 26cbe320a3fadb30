import { SettingsError } from "@nandlab/engine";

/** Settings go four deep, and results five. Whatever walks them may then recurse freely. */
export const MAX_DEPTH = 32;

/** Each table, list and part of a dotted key is a level. */
export function isTooDeep(value: unknown, depth = 0): boolean {
  if (depth > MAX_DEPTH) return true;
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value)) return value.some((item) => isTooDeep(item, depth + 1));
  return Object.entries(value).some(([key, inner]) =>
    isTooDeep(inner, depth + key.split(".", MAX_DEPTH + 1).length),
  );
}

export function tooDeep(subject: string): SettingsError {
  return new SettingsError(
    `${subject} is nested more than ${MAX_DEPTH} deep, which no setting needs. Flatten it.`,
  );
}
