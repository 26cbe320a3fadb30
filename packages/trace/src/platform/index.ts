import { NODE } from "./node.js";
import type { Platform } from "./platform.js";

/** This thread's. A bundle for a browser leaves Node's out, as package.json says, and must pass in its own. */
export let platform = NODE;

export function usePlatform(given: Platform): void {
  platform = given;
}
