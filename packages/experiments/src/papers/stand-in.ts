// Generated workloads in the place of traces that a paper describes in a table.
import type { StandIn, WorkloadFacts } from "@nandlab/report";
import type { Inspection } from "@nandlab/trace";
import type { Lab } from "./lab.js";
import type { Finding } from "./paper.js";
import { generated } from "./workloads.js";

export interface Imitation extends Omit<StandIn, "ours"> {
  /** Merged by time. */
  traces: readonly string[];
}

/** Requests of one size. All else is a setting of the generator. */
export interface Stream {
  generator: "zipf" | "uniform" | "hot-cold" | "disksim";
  /** Of all the mixture's requests. */
  share: number;
  [setting: string]: string | number | boolean;
}

const MEAN_GAP_US = 10_000;

/** Sequential runs, of ten requests on average. */
export const IN_RUNS = { generator: "disksim", sequential: 0.9, local: 0 } as const;

/** Streams that last equally long, and together make a request every `gapUs`. */
export function mixture(requests: number, streams: readonly Stream[], gapUs = MEAN_GAP_US): string[] {
  return streams.map(({ generator, share, ...settings }, index) =>
    generated(generator, {
      ...settings,
      requests: Math.round(share * requests),
      gapUs: Math.round(gapUs / share),
      seed: index + 1,
    }),
  );
}

export function factsOf({ trace, workingSet }: Inspection): Required<WorkloadFacts> {
  const requests = trace.reads + trace.writes;
  return {
    requests,
    writeShare: trace.writes / requests,
    meanBytes: (trace.bytesRead + trace.bytesWritten) / requests,
    footprintBytes: workingSet.bytes,
  };
}

/** Measures the stand-ins, to show them beside the originals. */
export async function described(lab: Lab, imitations: readonly Imitation[]): Promise<Finding> {
  const standIns: StandIn[] = [];
  for (const { name, traces, paper, scale } of imitations)
    standIns.push({ name, paper, scale, ours: factsOf(await lab.inspect({ traces, settings: {} })) });
  return { standIns };
}
