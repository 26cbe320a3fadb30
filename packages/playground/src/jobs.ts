// What passes between the page and a worker. A worker does one job.
import type { StreamLabel, Tree } from "@nandlab/config";
import type { BlockStates, ErrorReport } from "@nandlab/engine";
import type { Result } from "@nandlab/simulator";
import type { Study } from "./study.js";

/** The files that a run may read, by path. */
export type Files = ReadonlyMap<string, Blob>;

export interface StudyOutcome {
  /** The report's body, as HTML. */
  report: string;
  notes: string[];
  runs: { name: string; traces: readonly string[]; result: Result }[];
  /** What `--json` prints, and a row for each run. */
  json: string;
  csv: string;
}

/** A part of a run to take pictures of, in requests. */
export interface Shot {
  from: number;
  step: number;
  /** Without it the film goes to the run's end, and its step grows if that takes too many frames. */
  frames?: number;
}

export interface Frame extends BlockStates {
  requests: number;
  /** The superblock that GC is reclaiming or will reclaim next, if it does before the film ends. */
  victim?: number;
}

export interface Film {
  /** The superblocks that the frames hold: all of them, or an even sample. */
  blocks: number[];
  physicalBlocks: number;
  pagesPerBlock: number;
  blocksPerSuperblock: number;
  /** By number. Those that hold no placement's data have a colour of their own. */
  streams: (StreamLabel & { colour?: string })[];
  /** Above 1 if the run simulates only one part in so many of the drive. */
  sampleParts: number;
  step: number;
  frames: Frame[];
}

export interface Jobs {
  study: { input: Study; outcome: StudyOutcome };
  films: {
    input: { runs: readonly { traces: readonly string[]; config: Tree }[]; shot: Shot };
    outcome: Film[];
  };
}

export interface Order<Name extends keyof Jobs = keyof Jobs> {
  job: Name;
  input: Jobs[Name]["input"];
  files: Files;
}

export type Outcome<Name extends keyof Jobs> = Jobs[Name]["outcome"];

export interface Status {
  text: string;
  fraction: number | null;
}

export type Reply = { status: Status } | { value: unknown } | { error: ErrorReport };
