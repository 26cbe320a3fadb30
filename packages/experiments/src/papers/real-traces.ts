// A paper's main orderings, on our recordings and on public excerpts.
import { existsSync } from "node:fs";
import path from "node:path";
import type { Tree } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import type { Lead, RealTraces } from "@nandlab/report";
import type { Lab } from "./lab.js";
import { inWords, type Untestable } from "./rules.js";
import { recording, type Workload } from "./workloads.js";

interface Excerpt {
  /** Within the folder that NANDLAB_TRACES names. */
  file: string;
  credit: string;
  /** What reading it needs. */
  settings?: Tree;
}

/** Public traces that write enough to compare policies. They are not ours to ship. */
const EXCERPTS = {
  "FlashSim's sample": {
    file: "disksim/flashsim_test.file",
    credit: "The test trace of Penn State's FlashSim (Kim et al.), apparently one volume of Financial1.",
  },
  "Windows PC": {
    file: "diskmon/mayun2.txt",
    credit: "A DiskMon log, from github.com/ZhouHeyu/SimulationTrace.",
  },
  "Windows PC, downloading": {
    file: "diskmon/p2pdownload.trace",
    credit: "A DiskMon log, from github.com/ZhouHeyu/SimulationTrace.",
    settings: { "trace.onError": "skip" },
  },
  CloudPhysics: {
    file: "cloudphysics/cloudPhysicsIO.vscsi",
    credit: "One virtual disk of Waldspurger et al. (FAST 2015), as shipped with libCacheSim.",
  },
  "MSR web_0": {
    file: "msr/web_0_100k.csv.gz",
    credit: "100,000 requests of MSR Cambridge's traces (Narayanan, Donnelly and Rowstron, 2008).",
  },
  "MSR rsrch_1": {
    file: "msr/rsrch_1.csv",
    credit: "A volume of MSR Cambridge's traces (Narayanan, Donnelly and Rowstron, 2008).",
  },
  Postmark: {
    file: "disksim/ssd-postmark-aligned2.trace",
    credit: "A run of Postmark, shipped with the SSD model for DiskSim (Agrawal et al., 2008).",
  },
} satisfies Record<string, Excerpt>;

/** Spread `settings`, which are dotted, into each run of it. */
export type RealTrace = Workload & { settings: Tree };

export interface Ordering {
  /** Such as "TPFTL is faster than DFTL". */
  ordering: string;
  /** The rival's cost over the policy's, so that the ordering holds above 1. */
  ratio: number;
  /** For "about as good as": the share by which the policy may cost more than the rival. */
  margin?: number;
  /** Set if the rival never does the work in question on this trace. */
  untestable?: Untestable;
}

export interface RealTraceTest {
  /** How the traces are run, and what the ratios are of, in a sentence or two. */
  method: string;
  /** Of traces/, such as "sqlite-oltp". */
  recordings: readonly string[];
  excerpts: readonly (keyof typeof EXCERPTS)[];
  /** The same few for every trace. */
  orderings(lab: Lab, trace: RealTrace): Promise<Ordering[]>;
}

function excerptIn(folder: string, name: keyof typeof EXCERPTS): RealTrace & { credit: string } {
  const { file, credit, settings = {} }: Excerpt = EXCERPTS[name];
  const trace = path.join(folder, file);
  if (existsSync(trace)) return { name, trace, credit, settings };
  throw new SettingsError(
    `NANDLAB_TRACES names ${folder}, which has no ${file}. Put the excerpt there, or unset it.`,
  );
}

function leadOf({ ordering, ratio, margin, untestable }: Ordering): Omit<Lead, "trace"> {
  if (untestable !== undefined) return { ordering, ratio: null, reason: inWords(untestable) };
  return { ordering, ratio: Number.isFinite(ratio) ? Number(ratio.toFixed(4)) : null, margin };
}

/** Without a `folder` of excerpts, only the recordings run. */
export async function onRealTraces(lab: Lab, test: RealTraceTest, folder?: string): Promise<RealTraces> {
  const traces: (RealTrace & { credit?: string })[] = [
    ...test.recordings.map((name) => ({ ...recording(name), settings: {} })),
    ...(folder ? test.excerpts.map((name) => excerptIn(folder, name)) : []),
  ];
  const leads = traces.map(async ({ credit, ...trace }) =>
    (await test.orderings(lab, trace)).map((one) => ({
      trace: trace.name,
      ...leadOf(one),
      ...(credit && { credit }),
    })),
  );
  return { method: test.method, leads: (await Promise.all(leads)).flat() };
}
