// One submission's files: the batch script, and the list of runs that its tasks index.
import { mkdtempSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { shellWord } from "@nandlab/config";
import { OutputFile } from "@nandlab/files";
import { BUILD } from "../sweep/build.js";
import { makeFolder, type StoredRun, type SweepFolder, saveJson } from "../sweep/folder.js";

export interface TaskList {
  /** The build that the runs are named for. */
  version: string;
  /** Where the plan's paths start. */
  planFolder: string;
  sweepFolder: string;
  runs: readonly StoredRun[];
}

export const TASK_LIST = "tasks.json";

/** Where the task with this index leaves the message of a run that failed. */
export function errorFile(submission: string, index: number): string {
  return path.join(submission, `${index}.error.json`);
}

/** Makes a folder of its own for these runs, as tasks of an earlier submission may still be reading theirs. */
export function writeSubmission(runs: readonly StoredRun[], folder: SweepFolder): string {
  makeFolder(folder.slurmFolder);
  const submission = mkdtempSync(path.join(folder.slurmFolder, "batch-"));
  const tasks: TaskList = { version: BUILD, planFolder: process.cwd(), sweepFolder: folder.root, runs };
  saveJson(path.join(submission, TASK_LIST), tasks);
  return submission;
}

/** The script of an array whose task 0 is the run at `first`. Traces and settings reach it only through the list. */
export function writeScript(submission: string, first: number): string {
  const task = fileURLToPath(new URL("./slurm-task-worker.js", import.meta.url));
  const command = [process.execPath, task, submission].map(shellWord).join(" ");
  const script = path.join(submission, `from-${first}.sh`);
  OutputFile.save(script, `#!/bin/sh\nexec ${command} "$((${first} + SLURM_ARRAY_TASK_ID))"\n`);
  return script;
}

/** Slurm expands % in the log's path unless it is doubled. With a backslash it expands nothing, and drops single ones. */
export function logPattern(submission: string, first: number): string {
  return submission.includes("\\")
    ? path.join(submission.replaceAll("\\", "\\\\"), `from-${first}.log`)
    : path.join(submission.replaceAll("%", "%%"), "%A_%a.log");
}
