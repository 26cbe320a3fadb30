import { NandlabError, SettingsError } from "@nandlab/engine";
import { VERSION } from "@nandlab/simulator";
import { Command, CommanderError } from "commander";
import { addCommands } from "./commands/index.js";
import { outlivesHangUp } from "./hang-up.js";
import { printMessage } from "./terminal.js";

const RUN_FAILED = 1;
const BAD_USAGE = 2;

const program = new Command("nandlab")
  .description("Replays block I/O traces through a simulated NAND flash device.")
  .version(VERSION)
  .showHelpAfterError("(add --help to see the usage)")
  .configureOutput({ outputError: (text) => printMessage(text.trimEnd()) })
  .exitOverride();
addCommands(program);

// A reader such as `head` may close the pipe early, and has then had all that it wanted.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE")
    process.stderr.write(`error: Cannot write to standard output: ${error.message}.\n`);
  process.exit(error.code === "EPIPE" ? 0 : RUN_FAILED);
});
// Progress and warnings that nobody reads are no reason to fail.
process.stderr.on("error", () => {});

if (outlivesHangUp()) process.on("SIGHUP", () => {});

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
  if (!(error instanceof NandlabError)) throw error;
  printMessage(`error: ${error.message}`);
  return error instanceof SettingsError ? BAD_USAGE : RUN_FAILED;
}

async function main(): Promise<void> {
  try {
    await program.parseAsync();
  } catch (error) {
    process.exitCode = exitStatusOf(error);
  }
  // Left to itself, Node would wait for the optimising compiler's work in the background, and can hang in that.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((sent) => stream.write("", sent))),
  );
  process.exit();
}

void main();
