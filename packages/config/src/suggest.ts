import { distance } from "fastest-levenshtein";

/** A name may have one slip in so many letters. With fewer, one letter makes another word: tlc is not slc. */
const LETTERS_A_SLIP = 4;
const MOST_SLIPS = 2;
const MOST_OFFERED = 3;
export const MOST_QUOTED = 200;

/** As much of a user's text as a message repeats. */
export function clip(text: string): string {
  return text.length > MOST_QUOTED ? `${text.slice(0, MOST_QUOTED)}...` : text;
}

/** Edits, of which a swap of two neighbours is one. A swap alone is a slip even in the shortest name. */
function slipsBetween(typed: string, known: string): number {
  const edits = distance(typed, known);
  if (edits !== 2 || typed.length !== known.length) return edits;
  const at = [...typed].findIndex((letter, index) => letter !== known[index]);
  return typed[at] === known[at + 1] && typed[at + 1] === known[at] ? 0.5 : edits;
}

function misspelt(typed: string, known: readonly string[]): string[] {
  const allowed = Math.min(MOST_SLIPS, Math.max(0.5, Math.floor(typed.length / LETTERS_A_SLIP)));
  const slips = known.map((name) => slipsBetween(typed, name.toLowerCase()));
  const fewest = slips.reduce((least, count) => Math.min(least, count), allowed);
  const nearest = known.filter((_, index) => slips[index] === fewest);
  // What lies as near to several names is more likely a name of its own.
  return nearest.length === 1 ? nearest : [];
}

function shortened(typed: string, known: readonly string[]): string[] {
  const holds = (name: string): boolean => name.startsWith(typed) || name.split(/[-_/]/).includes(typed);
  return typed.length > 2 ? known.filter((name) => holds(name.toLowerCase())) : [];
}

/**
 * The end of a message about an unknown name: the known ones that it misspells or shortens, or else all of them.
 * `prefix` is put before each, and has no part in the likeness.
 */
export function suggest(name: string, known: readonly string[], prefix = ""): string {
  if (known.length === 0) return "";
  const typed = name.toLowerCase();
  const listed = (names: readonly string[], between: string): string =>
    names.map((one) => prefix + one).join(between);
  for (const found of [misspelt(typed, known), shortened(typed, known)]) {
    if (found.length > 0 && found.length <= MOST_OFFERED) return `Did you mean ${listed(found, " or ")}?`;
  }
  return `Choose from ${listed(known, ", ")}.`;
}
