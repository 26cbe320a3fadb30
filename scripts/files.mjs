import { readdirSync } from "node:fs";

/**
 * @param {string} folder
 * @returns {string[]} the paths within it, at any depth, in one order and with forward slashes on every system
 */
export function filesUnder(folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return paths.map((path) => path.replaceAll("\\", "/")).sort();
}
