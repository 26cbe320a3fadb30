// Takes the place of the engine's build-sources.ts in the command: binary files take less time and memory than base64.
import { readFileSync } from "node:fs";

export async function readBuild(build: "fast" | "checked"): Promise<Uint8Array> {
  return readFileSync(new URL(`parts/engine-${build}.wasm`, import.meta.url));
}
