import { existsSync } from "node:fs";
import path from "node:path";
import { SettingsError } from "@nandlab/engine";
import { GENERATOR_PREFIX } from "@nandlab/trace";
import { glob, isDynamicPattern } from "tinyglobby";
import { shippedPath } from "../shipped.js";
import type { Plan } from "./plan.js";

const IMAGE_KEY = "hostCache.image";

/** A plan may name one of nandlab's own samples, as the playground's do, and lie where there is no copy of it. */
export function withSamples(plan: Plan, onNote?: (note: string) => void): Plan {
  const locate = (name: string): string => {
    const shipped = existsSync(name) ? undefined : shippedPath(name);
    if (shipped !== undefined) onNote?.(`There is no ${name} beside the plan, so nandlab's own is read.`);
    return shipped ?? name;
  };
  const image = plan.base[IMAGE_KEY];
  const base = typeof image === "string" ? { ...plan.base, [IMAGE_KEY]: locate(image) } : plan.base;
  return { ...plan, traces: plan.traces.map(locate), base };
}

/** A file's name in a form that cannot be taken for standard input or a generator. */
function asFile(name: string): string {
  const normal = path.posix.normalize(name);
  return normal === "-" || normal.startsWith(GENERATOR_PREFIX) ? `./${normal}` : normal;
}

/**
 * The traces in the plan's order, each once, and a glob's matches sorted by name. A name that is a file is never
 * read as a glob. Globs pass over the files for which `isOwn` holds.
 */
export async function findTraces(
  patterns: readonly string[],
  isOwn: (file: string) => boolean,
): Promise<string[]> {
  const found: string[][] = [];
  for (const pattern of patterns) {
    if (pattern.startsWith(GENERATOR_PREFIX)) found.push([pattern]);
    else if (existsSync(pattern) || !isDynamicPattern(pattern)) found.push([asFile(pattern)]);
    else {
      const matches = await glob(pattern, { absolute: path.isAbsolute(pattern), expandDirectories: false });
      const traces = matches.filter((file) => !isOwn(file));
      if (traces.length === 0)
        throw new SettingsError(
          `No file matches ${pattern}. Paths are relative to the plan, in ${process.cwd()}.`,
        );
      found.push(traces.sort().map(asFile));
    }
  }
  return [...new Set(found.flat())];
}
