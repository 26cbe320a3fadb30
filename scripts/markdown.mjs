// What the scripts that write pages of the manual share.
import { existsSync, readFileSync, writeFileSync } from "node:fs";

export { markdownTable as table } from "@nandlab/report";

/**
 * Writes the files, or with --check fails if one is stale.
 * @param {Record<string, string>} files the text of each, by its path
 * @param {string} command what writes them
 */
export function writeOrCheck(files, command) {
  for (const [file, text] of Object.entries(files)) {
    if (!process.argv.includes("--check")) {
      writeFileSync(file, text);
    } else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
      console.error(`${file} is stale. Run ${command}, and commit the result.`);
      process.exitCode = 1;
    }
  }
}
