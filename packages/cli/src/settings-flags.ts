// The flags through which commands take settings.
import { closeSync, openSync, readSync } from "node:fs";
import {
  type LayerName,
  MAX_SETTINGS_BYTES,
  parseLiteral,
  parseSettingsFile,
  policiesOf,
  splitAssignment,
  type Tree,
} from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { Command } from "commander";

export interface SettingsFlags {
  preset?: string;
  config?: string;
  ftl?: string;
  placement?: string;
  buffer?: string;
  hostCache?: string;
  format?: string;
  set?: string[];
  explain?: boolean;
  verify?: boolean;
}

/** Collects a flag that may be given many times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function namesOf(layer: LayerName): string {
  return policiesOf(layer)
    .map((policy) => policy.name)
    .join(", ");
}

/** The flags that say how to read a trace. */
export function addTraceFlags(command: Command): Command {
  return command
    .option("--config <file>", "settings, in TOML or JSON")
    .option("--format <name>", "the trace's format, if it is not to be detected")
    .option("--set <key=value>", "one setting, such as device.capacity=2GiB; may be repeated", collect);
}

/** The flags that say what to simulate, and how to read the trace. `merge` takes a policy's flag that is repeated. */
export function addSettingsFlags(
  command: Command,
  merge = (value: string, _earlier?: string): string => value,
): Command {
  command
    .option("--preset <name>", "a named device; see nandlab list presets")
    .option("--ftl <type>", namesOf("ftl"), merge)
    .option("--placement <type>", namesOf("placement"), merge)
    .option("--buffer <type>", namesOf("buffer"), merge)
    .option("--host-cache <type>", namesOf("hostCache"), merge);
  return addTraceFlags(command)
    .option("--explain", "split each request's latency into its parts")
    .option("--verify", "follow every sector's data, and enforce the flash rules");
}

/** A pipe or a device tells no size, and may have no end. */
export function readStart(file: string, mostBytes: number): Uint8Array {
  const bytes = new Uint8Array(mostBytes);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    for (let length = 0; ; ) {
      const count = readSync(descriptor, bytes, length, mostBytes - length, null);
      if (count === 0) return bytes.subarray(0, length);
      length += count;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new SettingsError(`Cannot read ${file}: ${code === "ENOENT" ? "there is no such file" : message}.`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export async function readSettingsFile(file: string): Promise<Tree> {
  return parseSettingsFile(readStart(file, MAX_SETTINGS_BYTES + 1), file);
}

/** The sources of settings, of which the later win. A saved result serves as a file: its `config` is taken. */
export async function settingsSources(flags: SettingsFlags): Promise<Tree[]> {
  const file = flags.config === undefined ? {} : await readSettingsFile(flags.config);
  const assignments = (flags.set ?? []).map((assignment) => splitAssignment(assignment, "--set"));
  return [
    "schemaVersion" in file && "config" in file ? (file.config as Tree) : file,
    {
      preset: flags.preset,
      "ftl.type": flags.ftl,
      "placement.type": flags.placement,
      "buffer.type": flags.buffer,
      "hostCache.type": flags.hostCache,
      "trace.format": flags.format,
    },
    ...assignments.map(([key, value]) => ({ [key]: parseLiteral(value) })),
    { explain: flags.explain, verify: flags.verify },
  ];
}

/** The flags as they could be typed again, but for the settings in `replaced`. */
export function flagWords(flags: SettingsFlags, replaced: readonly string[]): string[] {
  const valued = addSettingsFlags(new Command()).options.filter(
    ({ required, long }) => required && long !== "--set",
  );
  const assignments = (flags.set ?? []).filter(
    (text) => !replaced.includes(splitAssignment(text, "--set")[0]),
  );
  return [
    ...valued.flatMap((option) => {
      const value = flags[option.attributeName() as keyof SettingsFlags];
      return value === undefined ? [] : [option.long as string, String(value)];
    }),
    ...assignments.flatMap((assignment) => ["--set", assignment]),
    ...(flags.explain ? ["--explain"] : []),
    ...(flags.verify ? ["--verify"] : []),
  ];
}
