// The addresses that a job file may use, as a trace that a survey can scan.
import type { Selection } from "@nandlab/config";
import type { JobFile } from "@nandlab/trace";
import { JobLoad } from "@nandlab/trace/jobs";
import type { RequestSource } from "../request-source.js";
import { readOptionsOf } from "../trace-arguments.js";

export function loadOf(file: JobFile, selection: Selection): JobLoad {
  const capacity = selection.value("device.capacity");
  // A job replays a trace at a pace of its own.
  const options = { ...readOptionsOf(selection), untilNs: undefined };
  return new JobLoad(file, options, typeof capacity === "number" ? capacity : undefined);
}

export function footprintOf(load: JobLoad): RequestSource {
  return {
    bytes: undefined,
    hasPipe: false,
    allowManyPassesHere: async () => true,
    read: async () => load.footprint(),
  };
}
