import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { formatCount, formatSize, parseSize, Selection } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { counted, formatSummary, formatTime, NO_VALUE } from "@nandlab/report";
import type { Address, LiveServer } from "@nandlab/serve";
import type { Result } from "@nandlab/simulator";
import type { Command } from "commander";
import { openOutput } from "../outputs.js";
import { noteUnchosen, type PluginFlags, pluginOption, sourcesWithPlugins } from "../plugin-flags.js";
import { Recording } from "../recording.js";
import { addSettingsFlags, type SettingsFlags } from "../settings-flags.js";
import { printJson, printMessage, printWarnings, StatusLine } from "../terminal.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const LOOPBACK = "127.0.0.1";
const SECOND_MS = 1000;

interface ServeFlags extends SettingsFlags, PluginFlags {
  image: string;
  size?: string;
  socket?: string;
  port?: string;
  bind?: string;
  pace?: boolean;
  record?: string;
  json?: boolean;
  html?: string;
}

function addressOf({ socket, port, bind }: ServeFlags): Address {
  if ((socket === undefined) === (port === undefined))
    throw new SettingsError("Give either --socket PATH or, for TCP, --port NUMBER.");
  if (socket === "" || bind === "")
    throw new SettingsError("--socket and --bind cannot be empty. Give a value.");
  if (socket !== undefined) {
    if (bind !== undefined) throw new SettingsError("--bind goes with --port, not --socket. Leave it out.");
    return { socket };
  }
  if (!/^\d+$/.test(port ?? "") || Number(port) > 65535)
    throw new SettingsError(`--port takes a number from 0 to 65535, not "${port}".`);
  return { port: Number(port), host: bind ?? LOOPBACK };
}

function sizeOf({ size }: ServeFlags): number | undefined {
  if (size === undefined) return undefined;
  const bytes = parseSize(size) ?? 0;
  if (Number.isSafeInteger(bytes) && bytes > 0) return bytes;
  throw new SettingsError(`--size takes a size above zero, such as 1GiB, not "${size}".`);
}

/** Redraws the live figures each second. Returns the timer, which only a terminal gets. */
function showFigures(server: LiveServer, status: StatusLine): NodeJS.Timeout | undefined {
  if (!process.stderr.isTTY) return undefined;
  let last = { requests: 0, timeMs: performance.now() };
  return setInterval(() => {
    const { trace, link, writeAmplification } = server.result();
    const now = { requests: trace.requests, timeMs: performance.now() };
    const iops = (Math.max(0, now.requests - last.requests) * SECOND_MS) / (now.timeMs - last.timeMs);
    last = now;
    const figures = [
      `${formatCount(iops)} IOPS from the client`,
      `wrote ${formatSize(trace.bytesWritten)} in ${counted(Number(link.writeCommands), "command")}`,
      `WA ${writeAmplification?.toFixed(2) ?? NO_VALUE}`,
    ];
    status.show(counted(server.clients, "client"), figures.join(", "), null);
  }, SECOND_MS);
}

/** Someone at a terminal can make room on a full disk. A script is told at once that data was lost. */
async function save(server: LiveServer, isGivenUp: () => boolean): Promise<void> {
  for (let tries = 0; ; tries++) {
    try {
      return await server.save();
    } catch (error) {
      if (!process.stderr.isTTY || isGivenUp()) throw error;
      const advice = "Trying again each second. Press Ctrl-C to give the data up.";
      if (tries === 0) printMessage(`${(error as Error).message} ${advice}`);
      await sleep(SECOND_MS);
    }
  }
}

async function serve(flags: ServeFlags): Promise<void> {
  const [address, sizeBytes] = [addressOf(flags), sizeOf(flags)];
  const selection = Selection.strict(...(await sourcesWithPlugins(flags)));
  noteUnchosen(selection.catalog, [selection]);
  const { demoteBackgroundThreads, LiveServer } = await import("@nandlab/serve");
  if (flags.pace) demoteBackgroundThreads();
  const status = new StatusLine();
  const onNotice = (message: string): void => {
    status.clear();
    printMessage(message);
  };
  let [stops, onStop] = [0, (): void => {}];
  const stopped = new Promise<void>((resolve) => {
    onStop = () => {
      stops++;
      resolve();
    };
  });

  let recording: Recording | undefined;
  let html: ReturnType<typeof openOutput>;
  const server = await LiveServer.start({
    image: flags.image,
    sizeBytes,
    address,
    selection,
    isPaced: flags.pace,
    onNotice,
    onFailure: onStop,
    onRequest: flags.record === undefined ? undefined : (request) => recording?.add(request),
    beforeListening() {
      // Only now does a new image exist, so that an output that would replace it is noticed.
      const inputs = [
        flags.image,
        flags.config,
        ...(flags.plugin ?? []),
        selection.value("hostCache.image") as string | undefined,
      ];
      const record = openOutput(flags.record, inputs);
      html = openOutput(flags.html, inputs);
      recording = record && new Recording(record, onNotice);
      // An open output makes these signals exit at once, and the cache has to reach the image first.
      for (const signal of STOP_SIGNALS) process.removeAllListeners(signal).on(signal, onStop);
    },
  });
  onNotice(`Serving ${flags.image} (${formatSize(server.sizeBytes)}) at ${server.uri}`);
  if ("host" in address)
    onNotice("NBD has no authentication: whoever reaches this port can read and write the image.");
  const ticker = showFigures(server, status);
  await stopped;
  clearInterval(ticker);
  status.clear();

  let result: Result;
  try {
    result = server.finish();
  } finally {
    await save(server, () => stops > 1).finally(() => server.close());
  }
  if (flags.json) printJson(result);
  else process.stdout.write(formatSummary(result));
  printWarnings(result.warnings);
  onNotice(`Served ${counted(result.trace.requests, "request")} in ${formatTime(status.elapsedUs)}.`);
  if (html !== undefined) {
    const { renderReport } = await import("@nandlab/report/html");
    const trace = basename(flags.image);
    html.write(await renderReport({ title: trace, runs: [{ trace, varied: {}, result }] }));
    html.commit();
  }
  recording?.commit();
}

export function addServe(program: Command): void {
  const command = program
    .command("serve")
    .description("serve an image as a live NBD device, through the simulated drive, until Ctrl-C")
    .requiredOption("--image <file>", "the raw image that holds the data")
    .option("--size <size>", "create the image, sparse, with this size")
    .option("--socket <path>", "the Unix socket to listen on, which only you can open")
    .option("--port <number>", "listen on TCP instead, with no authentication; 0 takes any free port")
    .option("--bind <address>", `the address of --port, if not ${LOOPBACK}`)
    .option("--pace", "hold each reply until its simulated time")
    .option("--record <file>", "write the requests as an msr trace");
  addSettingsFlags(command)
    .addOption(pluginOption())
    .option("--json", "print the whole result as JSON at the end")
    .option("--html <file>", "write a report with charts, as one page")
    .action(serve);
}
