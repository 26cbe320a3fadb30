// Slurm's commands. Each is started with a list of arguments, and never through a shell.
import { spawn, spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { userInfo } from "node:os";
import path from "node:path";
import { NandlabError, SettingsError } from "@nandlab/engine";

export interface SlurmOptions {
  /** They follow nandlab's own, and so win. */
  sbatchOptions: readonly string[];
  /** Where Slurm's commands start, so that paths in the options mean what the user meant. */
  cwd: string;
  /** Cancels the array that is queued. */
  signal?: AbortSignal;
}

/** Slurm's own default, for when scontrol cannot be asked. */
const DEFAULT_MAX_ARRAY_SIZE = 1001;
const COMMAND_TIMEOUT_MS = 60_000;
/** sbatch takes any start of a long option that fits no other, and short flags run together. */
const RESERVED_OPTION = /^(-[HOQsvW]*a|--(ar|arr|arra|array|wr|wra|wrap)(=|$))/;
const SUBMITS_NOTHING = /^(-[HOQsvW]*[hV]|--(te|he|usa|vers)[a-z-]*$)/;
const QUIET = /^(--qu(i|ie|iet)?|-[HOsvW]*Q[HOQsvW]*)$/;
/** As in AssocMaxSubmitJobLimit, AssocGrpSubmitJobsLimit and QOSMaxSubmitJobPerUserLimit. */
const SUBMIT_LIMIT = /SubmitJob/;
/** Older releases say only this, and say it of limits on size and time too. */
const ANY_LIMIT = /job submit limit/;

/** sbatch did not queue an array. */
export class Refusal extends NandlabError {
  /** Whether a smaller array might be taken. */
  get mayBeTooMany(): boolean {
    return this.isTooMany || ANY_LIMIT.test(this.message);
  }

  get isTooMany(): boolean {
    return SUBMIT_LIMIT.test(this.message);
  }
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? "";
  }
}

function isOnPath(command: string, cwd: string): boolean {
  return (process.env.PATH ?? "").split(path.delimiter).some((folder) => {
    try {
      accessSync(path.resolve(cwd, folder, command), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** A quiet sbatch prints no job id, which tells a failed task from a refusal, and which cancelling needs. */
function withoutQuiet(option: string): string[] {
  if (!QUIET.test(option)) return [option];
  return /^-(-|Q+$)/.test(option) ? [] : [option.replaceAll("Q", "")];
}

export class Cluster {
  /** Throws if nothing could be submitted. */
  constructor(private readonly options: SlurmOptions) {
    const reserved = options.sbatchOptions.find((option) => RESERVED_OPTION.test(option));
    if (reserved !== undefined) {
      throw new SettingsError(
        `nandlab lays out the job array, so sbatch cannot be given ${reserved}. --jobs limits the tasks that run at once.`,
      );
    }
    const idle = options.sbatchOptions.find((option) => SUBMITS_NOTHING.test(option));
    if (idle !== undefined)
      throw new SettingsError(`With ${idle}, sbatch would submit nothing. Leave it out.`);
    if (!isOnPath("sbatch", options.cwd)) {
      throw new SettingsError(
        "--on slurm needs sbatch, which is not on the PATH. Run this on a login node of the cluster, or leave out --on.",
      );
    }
  }

  /** The most tasks that one array may have. */
  arrayLimit(): number {
    const config = this.ask("scontrol", "show", "config");
    const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE);
    const limit = Math.min(size, Number(/\bmax_array_tasks=(\d+)/.exec(config)?.[1] ?? size));
    if (limit === 0)
      throw new NandlabError("This cluster allows no job arrays. Run the sweep in one job, without --on.");
    return Math.min(limit, this.submitLimit());
  }

  /** Whether the user has jobs in the queue, whose end would make room. */
  hasQueuedJobs(): boolean {
    return this.ask("squeue", "--noheader", `--user=${userName()}`, "--format=%i").trim() !== "";
  }

  /** Submits a script and waits for its end. Resolves to whether every task succeeded. */
  submit(ownOptions: readonly string[], script: string, onQueued: (jobId: string) => void): Promise<boolean> {
    const { sbatchOptions, cwd, signal } = this.options;
    const words = ["--parsable", "--wait", ...ownOptions, ...sbatchOptions.flatMap(withoutQuiet), script];
    const sbatch = spawn("sbatch", words, {
      cwd,
      // A hang-up that this process outlives must not end the wait.
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    });
    let [output, complaints] = ["", ""];
    let jobId: string | undefined;
    sbatch.stderr.on("data", (chunk) => {
      complaints += chunk;
    });
    sbatch.stdout.on("data", (chunk) => {
      if (jobId !== undefined) return;
      output += chunk;
      jobId = /^(?:Submitted batch job )?(\d+)(;\S+)?\n/m.exec(output)?.[1];
      if (jobId !== undefined) onQueued(jobId);
    });
    const cancel = (): void => {
      sbatch.kill();
      const clusterName = /^\d+;(\S+)/m.exec(output)?.[1];
      if (jobId !== undefined)
        this.ask("scancel", ...(clusterName ? [`--clusters=${clusterName}`] : []), jobId);
    };
    signal?.addEventListener("abort", cancel);
    return new Promise<boolean>((resolve, reject) => {
      sbatch.on("error", (error) => reject(new NandlabError(`Cannot start sbatch: ${error.message}.`)));
      sbatch.on("close", (status) => {
        if (jobId !== undefined || status === 0) resolve(status === 0);
        else reject(new Refusal(`sbatch refused the job. Finished runs are kept.\n${complaints}`.trimEnd()));
      });
    }).finally(() => signal?.removeEventListener("abort", cancel));
  }

  /** MaxSubmitJobs counts each task of an array. Of the user's accounts, the one that allows most is assumed. */
  private submitLimit(): number {
    const query = ["show", "associations", `user=${userName()}`, "format=MaxSubmitJobs"];
    const lines = this.ask("sacctmgr", "--noheader", "--parsable2", ...query).split("\n");
    const limits = lines
      .slice(0, -1)
      .map((line) => (/^\d+$/.test(line) ? Number(line) : Number.POSITIVE_INFINITY));
    return Math.max(0, ...limits) || Number.POSITIVE_INFINITY;
  }

  /** A command's output, or nothing if it fails. */
  private ask(command: string, ...words: string[]): string {
    const options = { cwd: this.options.cwd, encoding: "utf8", timeout: COMMAND_TIMEOUT_MS } as const;
    return spawnSync(command, words, options).stdout ?? "";
  }
}
