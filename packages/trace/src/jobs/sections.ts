// The text of one of fio's job files, as sections of options. It reads no file itself.
import { clip } from "@nandlab/config";
import { TraceError } from "../errors.js";

/** As written, with its variables filled in. A flag has no text. `place` is for messages, as in "load.fio:7". */
export interface JobOption {
  name: string;
  text?: string;
  place: string;
}

/** A job, with the global options that stand before it and then its own. */
export interface JobSection {
  name: string;
  place: string;
  options: JobOption[];
}

export interface TextFile {
  name: string;
  text: string;
}

export interface Surroundings {
  variables?: Readonly<Record<string, string | undefined>>;
  /** Finds the file of an `include` line. */
  include?(name: string, from: string, place: string): TextFile;
}

const HEADING = /^\[(.+)\]$/;
const MAX_INCLUDE_DEPTH = 16;

/** Each line without its comment. */
function linesOf(text: string): string[] {
  return text.split("\n").map((line) => line.replace(/[;#].*/s, "").trim());
}

function optionOf(line: string, place: string, { variables = {} }: Surroundings): JobOption {
  const [, name = "", written] = /^([^=]*?)\s*(?:=\s*(.*))?$/s.exec(line) ?? [];
  const unset: string[] = [];
  const text = written?.replace(/\$\{([^}]*)\}/g, (_, variable: string) => {
    const value = Object.hasOwn(variables, variable) ? variables[variable] : undefined;
    if (!value) unset.push(variable);
    return value ?? "";
  });
  return {
    name,
    text,
    place: unset.length > 0 ? `${place}, where ${unset[0]} is not set in the environment` : place,
  };
}

function* linesWithIncludes(
  file: TextFile,
  surroundings: Surroundings,
  depth = 0,
): Generator<[line: string, place: string]> {
  for (const [index, line] of linesOf(file.text).entries()) {
    const place = `${file.name}:${index + 1}`;
    const included = /^include\s+(.+)/.exec(line)?.[1];
    if (depth > 0 && line.startsWith("["))
      throw new TraceError(`${place}: an included file cannot start a section. Move it to the job file.`);
    if (included === undefined) {
      if (line !== "") yield [line, place];
    } else if (surroundings.include === undefined || depth === MAX_INCLUDE_DEPTH) {
      const problem =
        depth === 0 ? "no file can be included here" : "the files include each other without end";
      throw new TraceError(`${place}: ${problem}. Put the options in place of this line.`);
    } else {
      yield* linesWithIncludes(surroundings.include(included, file.name, place), surroundings, depth + 1);
    }
  }
}

export function sectionsOfText(file: TextFile, surroundings: Surroundings = {}): JobSection[] {
  const sections: JobSection[] = [];
  const globals: JobOption[] = [];
  let options: JobOption[] | undefined;
  for (const [line, place] of linesWithIncludes(file, surroundings)) {
    const name = HEADING.exec(line)?.[1]?.trim();
    if (name === "global") {
      options = globals;
    } else if (name !== undefined) {
      options = [...globals];
      sections.push({ name, place, options });
    } else if (line.startsWith("[")) {
      throw new TraceError(
        `${place}: ${clip(line)} is no heading. Write it as [name], on a line of its own.`,
      );
    } else if (options === undefined) {
      throw new TraceError(
        `${place}: ${clip(line)} is in no section. Put [global], or a job's [name], above it.`,
      );
    } else {
      options.push(optionOf(line, place, surroundings));
    }
  }
  if (sections.length === 0)
    throw new TraceError(`${file.name} has no job. Add a section other than [global], such as [job].`);
  return sections;
}

/** From one map of options a job, such as fio's JSON has: its global options, and then the job's own. */
export function sectionsOfMaps(
  maps: readonly Readonly<Record<string, string | number>>[],
  source: string,
): JobSection[] {
  return maps.map((map, index) => {
    const place = `${source}, job ${index + 1}`;
    const options = Object.entries(map).map(([name, value]) => ({ name, text: String(value), place }));
    return { name: `job${index + 1}`, place, options };
  });
}
