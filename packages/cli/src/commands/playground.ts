import type { Command } from "commander";
import { openOutput } from "../outputs.js";
import { printMessage } from "../terminal.js";

async function playground({ out }: { out: string }): Promise<void> {
  const file = openOutput(out, []);
  const { renderPlayground } = await import("@nandlab/playground");
  file?.write(renderPlayground());
  file?.commit();
  printMessage(`Wrote ${out}. Open it in a browser: it needs no server and no network.`);
}

export function addPlayground(program: Command): void {
  program
    .command("playground")
    .description("write the simulator as one page for a browser")
    .requiredOption("--out <file>", "the HTML file to write")
    .action(playground);
}
