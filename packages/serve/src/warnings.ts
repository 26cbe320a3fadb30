// What in a live run would mislead someone who read only its figures.
import { formatCount } from "@nandlab/config";
import type { Result, Warning } from "@nandlab/simulator";
import type { LiveDrive } from "./drive/drive.js";

/** The share of the simulated latency by which replies may be late, on average. */
const TOLERATED_LATENESS = 0.15;
/** About what a request and its reply take to cross a socket and wake the client. The server cannot see it. */
const TRANSIT_US = 40;

export function liveWarnings(
  { pacer, clusters }: LiveDrive,
  { throughput }: Result,
  isRecorded: boolean,
): Warning[] {
  const warnings: Warning[] = [];
  const { requests, latencyUs } = pacer.totals;
  const latenessUs = pacer.totals.latenessUs + requests * TRANSIT_US;
  if (latenessUs > TOLERATED_LATENESS * latencyUs) {
    const message =
      `Replies reached the client about ${formatCount(latenessUs / requests)} us late, on a simulated mean of ` +
      `${formatCount(latencyUs / requests)} us, so the client measured this machine as well as the drive. ` +
      "Use this result's latencies, not the client's.";
    warnings.push({ code: "late-replies", message });
  }
  if (!pacer.isPaced && throughput.iops !== null) {
    const message =
      "Without --pace, the throughput and the run's length count the real time that the client and this machine took " +
      "between requests, so they are not the drive's. For the drive's, save the requests with --record FILE, and " +
      "replay that with nandlab run and replay.queueDepth.";
    warnings.push({ code: "client-throughput", message });
  }
  if (isRecorded && clusters?.hasMoved) {
    const message =
      "The image was formatted anew during the recording. A replay knows only its last layout, and may " +
      "pad differently before that. For the same counts, start recording after the format.";
    warnings.push({ code: "layout-changed", message });
  }
  return warnings;
}
