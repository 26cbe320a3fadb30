import { NandlabError } from "@nandlab/engine";
import { shippedPath } from "../shipped.js";

export interface Workload {
  /** For tables and charts. */
  name: string;
  /** A path, or a generator. */
  trace: string;
  /** Which of the paper's workloads it is, if that is known. */
  kind?: string;
}

/** The path of a file of traces/, wherever nandlab is installed. */
export function samplePath(file: string): string {
  const found = shippedPath(`traces/${file}`);
  if (found === undefined) throw new NandlabError(`traces/${file} is missing. Install nandlab again.`);
  return found;
}

/** One of our recordings, such as "sqlite-oltp". */
export function recording(name: string): Workload {
  return { name, trace: samplePath(`${name}.csv.gz`) };
}

/** A generator's description, such as "gen:zipf,span=2GiB". */
export function generated(generator: string, settings: Record<string, string | number | boolean>): string {
  return [`gen:${generator}`, ...Object.entries(settings).map(([key, value]) => `${key}=${value}`)].join(",");
}
