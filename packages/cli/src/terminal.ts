// What commands write beside their results. It all goes to standard error.
import { formatCount, printable } from "@nandlab/config";
import { fillLines, formatTime } from "@nandlab/report";
import type { Progress, Warning } from "@nandlab/simulator";

/** A run shorter than this shows no progress. */
const QUIET_MS = 700;
const CLEAR_LINE = "\r\x1b[K";
/** A word, or what must stay on one line to be pasted: a run of flags, or a pipeline. */
const PIECE = /(?:--set \S+ )*--set \S+|(?<=: )[^:]*\| nandlab run -|\S+/g;

export function printJson(value: unknown): void {
  process.stdout.write(`${printable(JSON.stringify(value, null, 2), "\n")}\n`);
}

/** Prints an error or a note, which may quote a name or a line of a trace. */
export function printMessage(message: string): void {
  process.stderr.write(`${printable(message, "\n")}\n`);
}

/** Data for standard output. A file or a pipe gets it exactly, and a terminal as text. */
export function asData(text: string): string {
  return process.stdout.isTTY ? printable(text, "\r\n") : text;
}

export function printWarnings(warnings: readonly Warning[]): void {
  for (const { code, message } of warnings) {
    const text = printable(`${message} [${code}]`);
    const words = process.stderr.isTTY ? (text.match(PIECE) ?? []) : [text];
    const width = Math.min(process.stderr.columns || 100, 100);
    process.stderr.write(`${fillLines("warning: ", words, width).join("\n")}\n`);
  }
}

/** One line that is redrawn in place, on a terminal only. */
export class StatusLine {
  private startMs = Date.now();
  private task = "";
  private taskStartMs = this.startMs;
  ageingMs = 0;
  /** The requests replayed, with those of the warm-up. */
  replayed = 0;
  private isShown = false;

  /** Without the time that ageing the device took. */
  get elapsedUs(): number {
    return (Date.now() - this.startMs - this.ageingMs) * 1000;
  }

  /** `fraction` is of the task. The time left is reckoned from when the task was first shown. */
  show(task: string, detail: string, fraction: number | null): void {
    const nowMs = Date.now();
    if (task !== this.task) [this.task, this.taskStartMs] = [task, nowMs];
    if (nowMs - this.startMs < QUIET_MS || !process.stderr.isTTY) return;
    let line = `${task}: ${detail}`;
    if (fraction !== null && fraction > 0) {
      const leftSeconds = Math.ceil(((nowMs - this.taskStartMs) * (1 - fraction)) / fraction / 1000);
      line += `, ${Math.floor(fraction * 100)}%, ${formatTime(Math.max(1, leftSeconds) * 1e6)} left`;
    }
    process.stderr.write(CLEAR_LINE + printable(line));
    this.isShown = true;
  }

  readonly onProgress = ({ phase, requests, fraction }: Progress): void => {
    if (phase === "age") {
      this.show("Ageing", "the device", fraction);
      this.ageingMs = Date.now() - this.taskStartMs;
    } else {
      this.show(phase === "scan" ? "Scanning" : "Replaying", `${formatCount(requests)} requests`, fraction);
      if (phase === "replay") this.replayed = requests;
    }
  };

  /** For other work, whose time is left out of `elapsedUs`. */
  async pausedFor(work: () => Promise<void>): Promise<void> {
    const fromMs = Date.now();
    this.clear();
    await work();
    this.startMs += Date.now() - fromMs;
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
    this.isShown = false;
  }
}
