// The flag --perfetto. The run itself finds the slowest request, and a second run records the window.
import { parseDuration, type Selection } from "@nandlab/config";
import { NandlabError, SettingsError } from "@nandlab/engine";
import { formatTime, PerfettoWriter } from "@nandlab/report";
import {
  type Device,
  Outline,
  Recorder,
  type Result,
  replayTrace,
  type TimeWindow,
} from "@nandlab/simulator";
import type { Trace } from "@nandlab/trace";
import { type Output, openOutput } from "./outputs.js";
import { StatusLine } from "./terminal.js";

export interface PerfettoFlags {
  perfetto?: string;
  perfettoWindow?: string;
}

function parseWindow(text: string): TimeWindow {
  const [fromNs, toNs, ...rest] = text.split("..").map((time) => (time === "0" ? 0 : parseDuration(time)));
  if (fromNs === undefined || toNs === undefined || rest.length > 0 || toNs <= fromNs) {
    throw new SettingsError(
      `--perfetto-window is "${text}". Give a start and a later end, each with its unit, as in 1.5s..1.6s.`,
    );
  }
  return { fromNs, toNs };
}

/** As the flag takes it. */
function formatWindow({ fromNs, toNs }: TimeWindow): string {
  return [fromNs, toNs].map((ns) => `${Math.round(ns) / 1e6}ms`).join("..");
}

export class PerfettoFile {
  /** What the file shows, once it is recorded. */
  description = "";
  private outline: Outline | undefined;

  private constructor(
    private readonly name: string,
    private readonly output: Output,
    private readonly chosen: TimeWindow | undefined,
  ) {}

  static open(
    { perfetto, perfettoWindow }: PerfettoFlags,
    inputs: Parameters<typeof openOutput>[1],
  ): PerfettoFile | undefined {
    const chosen = perfettoWindow === undefined ? undefined : parseWindow(perfettoWindow);
    if (perfetto !== undefined)
      return new PerfettoFile(perfetto, openOutput(perfetto, inputs) as Output, chosen);
    if (chosen === undefined) return undefined;
    throw new SettingsError("--perfetto-window needs a file to write. Add --perfetto FILE.");
  }

  /** For the first run. */
  follow({ engine, settings }: Device): void {
    const outline = new Outline(settings.warmup);
    engine.observe((batch, outcomes) => outline.add(batch, outcomes));
    this.outline = outline;
  }

  /** `result` is the first run's. */
  async record(trace: Trace, selection: Selection, result: Result): Promise<void> {
    const outline = this.outline as Outline;
    const { span, slowest } = outline;
    const window = this.chosen ?? outline.aroundSlowest(result);
    if (window.fromNs > span.toNs || window.toNs < span.fromNs) {
      throw new SettingsError(
        `--perfetto-window ${formatWindow(window)} is outside the run, whose requests take up ${formatWindow(span)}. ` +
          "Choose a window within that, or leave the flag out to see the slowest request.",
      );
    }
    const writer = new PerfettoWriter(this.output);
    const status = new StatusLine();
    let recorder: Recorder | undefined;
    const again = await replayTrace(trace, selection.with({ explain: true }), {
      // Where requests are observed, a run does not start on a guess.
      observe: () => undefined,
      watch: (device) => (recorder = new Recorder(device, window, slowest.number, writer)),
      onProgress: ({ phase, fraction }) => status.show(`Second run (${phase})`, `for ${this.name}`, fraction),
    }).finally(() => status.clear());
    if (JSON.stringify(again.latencyUs) !== JSON.stringify(result.latencyUs)) {
      throw new NandlabError(
        "--perfetto runs the trace twice, and the two runs differed. A plugin must keep its state within create, " +
          "and use no clock and no unseeded random numbers.",
      );
    }
    recorder?.finish();
    this.description =
      `${this.name} shows ${formatWindow(window)}. The slowest request is a ${slowest.op} of ` +
      `${formatTime(slowest.latencyNs / 1000)}, at ${Math.round(slowest.arrivalNs) / 1e6}ms.`;
  }

  commit(): void {
    this.output.commit();
  }
}
