import { formatCount } from "@nandlab/config";
import { type Advice, asFlags } from "./advice.js";
import type { Interval } from "./interval.js";

/** Caches that hold this share of one pass's data serve much of the next pass. */
const ABSORBING_SHARE = 0.25;
export const LESS_CACHE =
  "The caches would absorb repeats, so use smaller ones, or a trace that writes more data.";

/** Where a run's requests came from. */
export interface Origin {
  /** Of the trace; "generated" or "api" if there is no file. */
  format: string;
  /** The requests of one pass over a trace that can be repeated, and of the whole run with its warm-up. */
  requests?: { aPass: number; inAll: number };
  /** Whether the requests are all from generators that can be asked for more. */
  canLengthen?: boolean;
  /** Whether a program kept a fixed number of requests outstanding. */
  isClosedLoop?: boolean;
  isJobFile?: boolean;
  /** The run is of one part in so many of the addresses. */
  sampleParts?: number;
}

/** What the warnings judge a run by. */
export interface RunFacts extends Origin {
  run: Interval;
  /** The same, up to its last request. */
  undrained: Interval;
  sampleParts: number;
  /** The superblocks that have not been erased since the device was made. */
  countUnerased(): number;
}

export function isGenerated({ canLengthen }: Origin): boolean {
  return canLengthen === true;
}

/** How many times the trace was replayed. Under a limit it need not be whole. */
export function passesOf({ requests }: Origin): number {
  return requests === undefined ? 1 : requests.inAll / requests.aPass;
}

/** The measured writes that the caches did not absorb: those that reached flash, and those that have yet to. */
export function bytesPastCaches(run: Interval): number {
  const programmed = run.count("flash.programsByCause.host") * run.geometry.pageSize;
  // The flash has counted what lies in the controller's cache.
  return programmed + run.count("caches.absorbingBytes") - run.atStart("caches.absorbingBytes");
}

/** Whether repeating the trace would mostly rewrite what the caches still hold. */
export function absorbsRepeats(facts: RunFacts): boolean {
  const { undrained: run, requests } = facts;
  const held = run.count("caches.absorbingBytes");
  if (requests === undefined || isGenerated(facts) || held === 0) return false;
  return held >= ABSORBING_SHARE * bytesPastCaches(run) * Math.min(1, requests.aPass / run.requests);
}

/**
 * A sentence that says how to get `purpose`: by changing some settings, and measuring `factor` times as many
 * requests. A factor below 1 takes back repeats.
 */
export function remedy(facts: RunFacts, purpose: string, settings: Advice, factor: number): string {
  const { run, requests } = facts;
  const advice = { ...settings };
  const words: string[] = [];
  const wanted = Math.ceil((requests?.inAll ?? run.requests) + run.requests * (factor - 1) - 1e-6);
  const repeat = run.number("replay.repeat");
  const limit = run.value("replay.limit") as number | string | undefined;
  if (facts.isJobFile) {
    if (factor > 1)
      words.push(`make the jobs' runtime or io_size ${formatCount(Math.ceil(factor))} times as large`);
  } else if (requests === undefined) {
    if (factor > 1) words.push(`send about ${formatCount(wanted)} requests`);
  } else if (isGenerated(facts)) {
    const generated = Math.max(wanted, requests.inAll);
    if (generated > requests.aPass) words.push(`give the generator requests=${generated}`);
    if (repeat > 1) advice["replay.repeat"] = 1;
  } else {
    const passes = Math.max(1, Math.ceil(wanted / requests.aPass));
    if (passes > 1 && absorbsRepeats(facts)) {
      const first =
        Object.keys(advice).length > 0 ? `Use ${asFlags(advice)} and a longer run` : "It takes a longer run";
      return `${first} to get ${purpose}. ${LESS_CACHE}`;
    }
    if (passes !== repeat) advice["replay.repeat"] = passes;
  }
  // How many requests a longer time would hold is not known, so a time gives way to a count.
  if (typeof limit === "string" ? factor > 1 : limit !== undefined && limit < wanted)
    advice["replay.limit"] = wanted;
  if (Object.keys(advice).length > 0) words.push(`use ${asFlags(advice)}`);
  const sentence = `${words.join(" and ")} to get ${purpose}.`;
  return sentence.charAt(0).toUpperCase() + sentence.slice(1);
}
