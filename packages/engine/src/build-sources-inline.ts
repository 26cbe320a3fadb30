// Takes the place of build-sources.ts in the library. A user's bundler would make a file of each dynamic import,
// which the page must then fetch, and which not every kind of worker can load.
import * as checked from "../wasm/checked.js";
import * as fast from "../wasm/fast.js";
import { type Bytes, decodeBase64 } from "./wasm.js";

export async function readBuild(build: "fast" | "checked"): Promise<Bytes> {
  return decodeBase64((build === "fast" ? fast : checked).base64);
}
