import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseLiteral, Selection, splitAssignment } from "@nandlab/config";
import { OP_NAMES } from "@nandlab/engine";
import { Trace } from "@nandlab/trace";
import { afterAll } from "vitest";

export const FOLDER = mkdtempSync(path.join(tmpdir(), "nandlab-test-"));
afterAll(() => rmSync(FOLDER, { recursive: true }));

let made = 0;

/** Writes a file, by default under a name that says nothing of its format. */
export function save(content, name = `trace${made++}`) {
  const file = path.join(FOLDER, name);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, content);
  return file;
}

export function lines(...texts) {
  return `${texts.join("\n")}\n`;
}

const NO_HINTS = [false, 0];

/** Each request as [op, time in ns, offset, length, volume]. */
export async function drain(pass) {
  const requests = [];
  const places = [];
  const hints = [];
  for await (const batch of pass.batches) {
    for (let index = 0; index < batch.count; index++) {
      const volume = pass.facts.volumes[batch.volume(index)];
      requests.push([
        OP_NAMES[batch.op(index)],
        batch.timeNs(index),
        batch.offset(index),
        batch.length(index),
        volume,
      ]);
      const [isForced, handle] = [batch.isForced(index), batch.handle(index)];
      hints.push(isForced || handle > 0 ? [isForced, handle] : NO_HINTS);
      places.push([batch.source(index), batch.line(index)]);
    }
  }
  const { facts } = pass;
  return {
    requests,
    places,
    hints,
    ...facts,
    format: facts.files[0]?.format,
    codes: facts.warnings.map(({ code }) => code),
  };
}

/** `options.columns` is as a user gives it. A second thread takes long to start, so a test must ask for it. */
export async function readFiles(names, { mayReadAhead = false, ...options } = {}, take = drain) {
  const columns = Selection.strict({ "trace.columns": options.columns }).value("trace.columns");
  const trace = await Trace.open([names].flat(), { ...options, columns }, mayReadAhead);
  try {
    return await take(await trace.read());
  } finally {
    trace.close();
  }
}

export function read(content, options = {}) {
  return readFiles(save(content), options);
}

/** Reads to the end and keeps nothing, for a test that expects an error. */
export function skim(content) {
  return readFiles(save(content), {}, async ({ batches }) => {
    for await (const _ of batches);
  });
}

/** The options that a message's advice gives, as a user would paste it. */
export function advisedBy(message) {
  const assignments = [...message.matchAll(/--set (\S+)/g)].map(([, text]) => splitAssignment(text, "--set"));
  const settings = assignments.map(([key, value]) => ({ [key]: parseLiteral(value) }));
  const selection = Selection.strict(...settings);
  const keys = assignments.map(([key]) => key.split(".")[1]);
  return Object.fromEntries(keys.map((key) => [key, selection.value(`trace.${key}`)]));
}

/** An msr trace in which request i writes 4 KiB at page i, i microseconds in. */
export function ramp(count, host = "web") {
  return Array.from({ length: count }, (_, i) => `${10 * i},${host},0,Write,${4096 * i},4096,7\n`).join("");
}

export function isRamp(requests, count) {
  return (
    requests.length === count &&
    requests.every(([, timeNs, offset], i) => timeNs === 1000 * i && offset === 4096 * i)
  );
}

/** For a suite's title and its `skipIf`. */
export function needs(tool) {
  const isMissing = spawnSync(tool, ["--version"], { input: "" }).error !== undefined;
  return { isMissing, note: isMissing ? ` (skipped: ${tool} is not installed)` : "" };
}

export function runTool(tool, flags, input) {
  const { status, stdout, stderr } = spawnSync(tool, flags, { input, cwd: FOLDER, maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${tool} failed: ${stderr}`);
  return stdout;
}
