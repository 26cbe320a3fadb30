// Most of what the engine loads never changes once the device is built: its settings, and where its parts and
// arrays lie. With those as constants, the host's compiler drops the tests and calls that this device never needs.
import type { Exports } from "./exports.js";
import { type Bytes, instantiate, sources } from "./wasm.js";

/** A field that only building a device writes. scripts/fixed-fields.mjs lists them in the module. */
interface FixedField {
  classes: number[];
  offset: number;
  bytes: number;
  /** Where the module loads it: an opcode, an alignment and five bytes of offset. */
  loads: number[];
}

const DROP = 0x1a;
const I32_CONST = 0x41;
const I64_CONST = 0x42;
/** By the opcode of a load: that of its constant, the bits that it reads, and whether it extends their sign. */
const LOADS: Record<number, [constant: number, bits: number, isSigned: boolean]> = {
  40: [I32_CONST, 32, true],
  41: [I64_CONST, 64, true],
  44: [I32_CONST, 8, true],
  45: [I32_CONST, 8, false],
  46: [I32_CONST, 16, true],
  47: [I32_CONST, 16, false],
  52: [I64_CONST, 32, true],
  53: [I64_CONST, 32, false],
};

/** AssemblyScript's header, before each object: the size of the block, three words, and the object's own size. */
const HEADER_BYTES = 20;

/** The objects in AssemblyScript's heap, by their class. */
function objectsByClass(wasm: Exports): Map<number, number[]> {
  const heap = new DataView(wasm.memory.buffer);
  const [start, end] = [wasm.objectsStart(), wasm.objectsEnd()];
  const objects = new Map<number, number[]>();
  for (let block = start; block < end; block += 4 + heap.getUint32(block, true)) {
    const type = heap.getUint32(block + HEADER_BYTES - 8, true);
    const ofType = objects.get(type) ?? [];
    objects.set(type, ofType);
    ofType.push(block + HEADER_BYTES);
  }
  return objects;
}

/** Puts a constant in the seven bytes of a load, if it fits. */
function replaceLoad(code: Uint8Array, at: number, field: bigint): void {
  const [constant, bits, isSigned] = LOADS[code[at] as number] ?? [];
  if (constant === undefined || bits === undefined) return;
  const value = isSigned ? BigInt.asIntN(bits, field) : BigInt.asUintN(bits, field);
  if (value !== BigInt.asIntN(35, value)) return;
  const digits = [0n, 7n, 14n, 21n, 28n].map(
    (shift) => Number((value >> shift) & 127n) | (shift < 28n ? 128 : 0),
  );
  code.set([DROP, constant, ...digits], at);
}

/** A copy of the code, in which each fixed field that is the same in all the device's objects is a constant. */
function withConstants(general: Bytes, fields: readonly FixedField[], wasm: Exports): Bytes {
  const code = new Uint8Array(general);
  const heap = new DataView(wasm.memory.buffer);
  const objects = objectsByClass(wasm);
  for (const { classes, offset, bytes, loads } of fields) {
    const valueIn = (object: number): bigint =>
      BigInt.asUintN(8 * bytes, heap.getBigUint64(object + offset, true));
    const [value, ...others] = new Set(classes.flatMap((type) => objects.get(type) ?? []).map(valueIn));
    if (value !== undefined && others.length === 0) for (const at of loads) replaceLoad(code, at, value);
  }
  return code;
}

/** An instance that goes on where a built device's is, in the same memory. A test's own build stays as it is. */
export function specialize(wasm: Exports, module: WebAssembly.Module, imports: WebAssembly.Imports): Exports {
  const [list] = WebAssembly.Module.customSections(module, "fixed fields");
  const general = sources.get(module);
  if (list === undefined || general === undefined) return wasm;
  const code = withConstants(general, JSON.parse(new TextDecoder().decode(list)), wasm);
  // A new instance writes the first values of the statics over them, and has globals of its own.
  const statics = new Uint8Array(wasm.memory.buffer, 0, wasm.objectsStart());
  const kept = statics.slice();
  const special: Record<string, WebAssembly.Global> = instantiate(
    new WebAssembly.Module(code),
    imports,
    wasm.memory,
  );
  statics.set(kept);
  for (const [name, global] of Object.entries(wasm)) {
    if (global instanceof WebAssembly.Global) (special[name] as WebAssembly.Global).value = global.value;
  }
  return special as unknown as Exports;
}
