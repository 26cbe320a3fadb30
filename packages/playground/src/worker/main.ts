// The worker's script: the command line's own code, given the page's files.
import { reportError } from "@nandlab/engine";
import { usePlatform } from "@nandlab/trace";
import type { Order, Reply, Status } from "../jobs.js";
import { takeFilms } from "./film.js";
import { platformOver } from "./platform.js";
import { runStudy } from "./run-study.js";

const JOBS = { study: runStudy, films: takeFilms };
/** Each status makes the page paint, which on few cores takes time from the run. */
const SHOW_EVERY_MS = 200;

function reply(message: Reply): void {
  postMessage(message);
}

let showAtMs = 0;

function show(status: Status): void {
  if (performance.now() < showAtMs) return;
  showAtMs = performance.now() + SHOW_EVERY_MS;
  reply({ status });
}

addEventListener("message", async ({ data: { job, input, files } }: MessageEvent<Order>) => {
  usePlatform(platformOver(files));
  try {
    reply({ value: await JOBS[job](input as never, show) });
  } catch (error) {
    reply({ error: reportError(error) });
  }
});
