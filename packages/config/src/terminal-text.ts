// Names come from traces, archives and folders, so they may hold anything. These make them safe to show and to paste.

/** What a terminal obeys rather than shows: control characters, and the marks that reorder a line. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/** The text with each such character spelt out as JSON would, as in \u001b, unless it is one of `kept`. */
export function printable(text: string, kept = ""): string {
  return text.replace(UNPRINTABLE, (character) =>
    kept.includes(character) ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function inOctal(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => `\\0${byte.toString(8).padStart(3, "0")}`).join(
    "",
  );
}

/** One word of a POSIX shell's command line. It is printable, whatever the text holds. */
export function shellWord(text: string): string {
  if (/^(?!=)[\w@%+=:,./-]+$/.test(text)) return text;
  if (printable(text) === text) return `'${text.replaceAll("'", "'\\''")}'`;
  return `"$(printf %b '${text.replace(/[^\w=:,./-]+/g, inOctal)}')"`;
}

/** A file's name as an argument, which must not pass for an option. */
export function asOperand(file: string): string {
  return file.startsWith("-") ? `./${file}` : file;
}
