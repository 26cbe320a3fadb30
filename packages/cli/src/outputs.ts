import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { SettingsError } from "@nandlab/engine";
import { OutputFile } from "@nandlab/files";
import { outlivesHangUp } from "./hang-up.js";

const EXIT_STATUS_OF_SIGNAL = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** The files that a command reads. A flag that was not given is undefined. */
type Inputs = readonly (string | undefined)[];

/** The outputs' names, by their identities, and the identities of the inputs. */
const claimed = new Map<string, string>();
const guarded = new Set<string>();

function identity(file: string | undefined): string | undefined {
  if (file === undefined) return undefined;
  try {
    const status = statSync(file);
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}

function overwritesInput(name: string): SettingsError {
  return new SettingsError(`${name} is an input too, and would be overwritten. Choose another name.`);
}

/** Keeps every output, opened yet or not, off these files. Some are known only once a trace is open. */
export function guardInputs(inputs: Inputs): void {
  for (const input of inputs.flatMap((file) => identity(file) ?? [])) {
    const output = claimed.get(input);
    if (output !== undefined) throw overwritesInput(output);
    guarded.add(input);
  }
}

function discardDraftsAtExit(): void {
  if (process.listeners("exit").includes(OutputFile.discardAll)) return;
  process.on("exit", OutputFile.discardAll);
  for (const [signal, status] of Object.entries(EXIT_STATUS_OF_SIGNAL))
    if (signal !== "SIGHUP" || !outlivesHangUp()) process.on(signal, () => process.exit(status));
}

/**
 * A file whose draft is made at the first write. A draft needs signal handlers to remove it, and with those
 * Ctrl-C must wait for the event loop, which ageing a device or reading a pipe can hold up for minutes.
 */
export class Output {
  constructor(
    private readonly name: string,
    private file?: OutputFile,
  ) {}

  write(contents: string): void {
    const file = this.open();
    file.write(contents);
    // With no reader for the result and no file to finish, the rest of the work would be for nobody.
    if (file.hasLostStandardOutput && claimed.size === 0) process.exit(0);
  }

  restart(): void {
    this.file?.restart();
  }

  commit(): void {
    this.open().commit();
  }

  private open(): OutputFile {
    if (this.file === undefined) {
      discardDraftsAtExit();
      this.file = new OutputFile(this.name);
    }
    return this.file;
  }
}

/**
 * Tries the file that a flag names, if any, before the work starts, so that a bad path costs no run.
 * Unless it is committed, it is gone when the process ends.
 */
export function openOutput(name: string | undefined, inputs: Inputs): Output | undefined {
  if (name === undefined) return undefined;
  if (name === "" || name === "-") throw new SettingsError(`"${name}" names no file to write. Give a path.`);
  const existing = identity(name);
  // A device or a pipe has no draft, and its reader would take a trial for the whole output.
  if (existing === undefined && existsSync(name)) return new Output(name, new OutputFile(name));
  if (
    existing !== undefined &&
    (guarded.has(existing) || inputs.some((input) => identity(input) === existing))
  )
    throw overwritesInput(name);
  const place = existing ?? resolve(name);
  if (claimed.has(place))
    throw new SettingsError(`${name} is named for two outputs. Give each its own file.`);
  claimed.set(place, name);
  new OutputFile(name).discard();
  return new Output(name);
}
