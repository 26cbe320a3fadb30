// A generator as the page names it, such as "gen:zipf,exponent=0.5,1.2,span=1GiB", in which a value may be a list.
import { GENERATOR_PREFIX } from "@nandlab/trace";

export interface Generated {
  /** Such as "gen:zipf". */
  head: string;
  /** Values as typed, by key. */
  texts: ReadonlyMap<string, string>;
}

export function isGenerator(name: string): boolean {
  return name.startsWith(GENERATOR_PREFIX);
}

export function generatedBy(name: string): Generated {
  const [head = "", ...assignments] = name.split(/,(?=[^,=]*=)/);
  const pairs = assignments.map(
    (text) => [text.split("=")[0] as string, text.replace(/^[^=]*=/, "")] as const,
  );
  return { head, texts: new Map(pairs) };
}

export function nameOf({ head, texts }: Generated): string {
  return [head, ...[...texts].map((pair) => pair.join("="))].join(",");
}

/** The keys that hold a list, if the traces are one generator. */
export function listedKeys([name = "", ...others]: readonly string[]): string[] {
  if (!isGenerator(name) || others.length > 0) return [];
  return [...generatedBy(name).texts].flatMap(([key, text]) => (text.includes(",") ? key : []));
}

/** A generator for each combination of the lists' values, as the command line names it. */
export function expand(name: string): string[] {
  const { head, texts } = generatedBy(name);
  const names = [...texts].reduce(
    (starts, [key, text]) =>
      starts.flatMap((start) => text.split(",").map((value) => `${start},${key}=${value.trim()}`)),
    [head],
  );
  return [...new Set(names)];
}

/** The name that expands to these, if there is one. */
export function fold(names: readonly string[]): string | undefined {
  const all = names.map(generatedBy);
  const [first] = all;
  if (first === undefined || !isGenerator(first.head)) return undefined;
  const listOf = (key: string): string => [...new Set(all.map(({ texts }) => texts.get(key)))].join(",");
  const name = nameOf({ ...first, texts: new Map([...first.texts.keys()].map((key) => [key, listOf(key)])) });
  return String(expand(name).sort()) === String(names.toSorted()) ? name : undefined;
}
