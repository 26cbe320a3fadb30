// An old Node must be able to read this file, to be told that it is too old.
import { readFileSync } from "node:fs";

/** @type {string} */
const range = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).engines.node;

/** `engines.node`, in words. */
export const NODES = range.replace(
  /^\^((\d+)\.\d+)\.0 \|\| >=(\d+\.\d+)\.0$/,
  "Node $3 or later, or Node $2 from $1 on",
);
