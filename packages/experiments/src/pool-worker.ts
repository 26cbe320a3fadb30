import type { Progress } from "@nandlab/simulator";
import workerpool from "workerpool";
import type { Probe } from "./fit/probe.js";
import { outcomeOf, parseTrace, runJob, scanTrace } from "./job.js";
import { releaseDroppedBuffers } from "./memory.js";

function report(progress: Progress): void {
  if (progress.phase === "replay") workerpool.workerEmit(progress);
}

function method<Input>(work: (input: Input) => Promise<unknown>): (input: Input) => Promise<unknown> {
  return (input) => {
    releaseDroppedBuffers();
    return outcomeOf(() => work(input));
  };
}

workerpool.worker({
  run: method((job: Parameters<typeof runJob>[0]) => runJob(job, report)),
  probe: method(async (probe: Probe) => (await import("./fit/probe.js")).runProbe(probe)),
  scan: method(scanTrace),
  parse: method(parseTrace),
});
