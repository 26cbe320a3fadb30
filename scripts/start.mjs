// `npm start -- <arguments>` runs the command line; with no arguments it replays the demo trace.
import { fileURLToPath } from "node:url";

// npm starts scripts in the project's root, and the user's paths are relative to where they typed.
process.chdir(process.env.INIT_CWD ?? ".");
if (process.argv.length === 2) {
  process.argv.push("run", fileURLToPath(new URL("../traces/sqlite-oltp.csv.gz", import.meta.url)));
}
await import(new URL("../dist/cli/main.js", import.meta.url).href);
