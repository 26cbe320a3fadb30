import { compileBase64 } from "./wasm.js";

/** A build of the engine, loaded when it is first needed. The bundles replace this file: see scripts/bundle*.mjs. */
export async function compileBuild(build: "fast" | "checked"): Promise<WebAssembly.Module> {
  return compileBase64(
    (await (build === "fast" ? import("../wasm/fast.js") : import("../wasm/checked.js"))).base64,
  );
}
