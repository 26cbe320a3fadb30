import { type Bytes, decodeBase64 } from "./wasm.js";

/** A build of the engine, loaded when it is first needed. The bundles replace this file: see scripts/bundle*.mjs. */
export async function readBuild(build: "fast" | "checked"): Promise<Bytes> {
  return decodeBase64(
    (await (build === "fast" ? import("../wasm/fast.js") : import("../wasm/checked.js"))).base64,
  );
}
