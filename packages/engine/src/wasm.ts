import { NandlabError } from "./errors.js";

export type Bytes = Uint8Array<ArrayBuffer>;

/** What `compile` made each module from. */
export const sources = new WeakMap<WebAssembly.Module, Bytes>();

/**
 * Here and in instantiating, the calls are the synchronous ones: Node 20 can deadlock when it awaits the others
 * with nothing else in its event loop.
 */
export function compile(bytes: Bytes): WebAssembly.Module {
  const module = new WebAssembly.Module(bytes);
  sources.set(module, bytes);
  return module;
}

/** The bytes of one of the builds that scripts/compile-wasm.mjs writes. */
export function decodeBase64(base64: string): Bytes {
  // Browsers have no Buffer, which is many times quicker.
  return (
    globalThis.Buffer?.from(base64, "base64") ??
    Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))
  );
}

export function compileBase64(base64: string): WebAssembly.Module {
  return compile(decodeBase64(base64));
}

/** The exports of a new instance. V8 reserves 10 GiB of addresses for a new memory, which a limit may forbid. */
export function instantiate<Exports>(
  module: WebAssembly.Module,
  imports: WebAssembly.Imports,
  memory?: WebAssembly.Memory,
): Exports {
  try {
    const env = { ...imports.env, memory: memory ?? new WebAssembly.Memory({ initial: 1 }) };
    return new WebAssembly.Instance(module, { ...imports, env }).exports as Exports;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new NandlabError(
      "There is no address space left for a Wasm memory. Raise ulimit -v, keep fewer devices at once, or " +
        "start Node with NODE_OPTIONS=--disable-wasm-trap-handler.",
      { cause: error },
    );
  }
}

/** Reads an AssemblyScript string: UTF-16, with its length in bytes in the word before it. */
export function readString(memory: WebAssembly.Memory, pointer: number): string {
  const address = pointer >>> 0;
  if (address === 0) return "";
  const bytes = new DataView(memory.buffer).getUint32(address - 4, true);
  return String.fromCharCode(...new Uint16Array(memory.buffer, address, bytes / 2));
}

/** The `env.abort` that AssemblyScript calls for a failed assertion or a `throw`. */
export function abortHandler(memory: () => WebAssembly.Memory): (...args: number[]) => never {
  return (message = 0, file = 0, line = 0) => {
    const place = `${readString(memory(), file)}:${line}`;
    throw new Error(`${readString(memory(), message)} (${place}). This is a fault in nandlab or a policy.`);
  };
}
