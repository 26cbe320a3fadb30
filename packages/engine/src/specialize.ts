// Most of what the engine loads never changes once the device is built: its settings, and where its parts and
// arrays lie. With those as constants, the host's compiler drops the tests and calls that this device never needs.
import type { Exports } from "../wasm/exports.js";
import { instantiate, sources } from "./wasm.js";

/** A value that only building a device sets. scripts/fixed-fields.mjs lists them in the module. */
export interface FixedValue {
  name: string;
  /** The classes whose objects have it. */
  classes: number[];
  /** Without one, the value is the object's own address. */
  field?: [offset: number, bytes: number];
  /** Where seven bytes of code take an object and give the value: a load, or for an address `nop`s. */
  uses: number[];
}

const DROP = 0x1a;
const I32_CONST = 0x41;
const I64_CONST = 0x42;
/** By the opcode of a `nop` or a load: that of its constant, the bits that it reads, and whether it extends their sign. */
const LOADS: Record<number, [constant: number, bits: number, isSigned: boolean]> = {
  1: [I32_CONST, 32, true],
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

/** Seven bytes of code that give what this opcode would read from a field, or none if that takes more. */
function constantFor(opcode: number, field: bigint): number[] {
  const [constant, bits, isSigned] = LOADS[opcode] ?? [];
  if (constant === undefined || bits === undefined) return [];
  const value = Number(isSigned ? BigInt.asIntN(bits, field) : BigInt.asUintN(bits, field));
  if (Math.abs(value) >= 2 ** 34) return [];
  const digit = (place: number): number => Math.floor(value / 128 ** place) & 127;
  return [DROP, constant, digit(0) | 128, digit(1) | 128, digit(2) | 128, digit(3) | 128, digit(4)];
}

/** What a fixed value is in all the device's objects. Undefined if they differ, or there are none. */
function valuesIn(wasm: Exports, values: readonly FixedValue[]): (bigint | undefined)[] {
  const heap = new DataView(wasm.memory.buffer);
  const objects = objectsByClass(wasm);
  return values.map(({ classes, field }) => {
    const valueIn = (object: number): bigint =>
      field ? BigInt.asUintN(8 * field[1], heap.getBigUint64(object + field[0], true)) : BigInt(object);
    const found = classes.flatMap((type) => objects.get(type) ?? []).map(valueIn);
    return found.every((other) => other === found[0]) ? found[0] : undefined;
  });
}

export interface Specialized {
  /** An instance that goes on where the device's is, in the same memory. */
  wasm: Exports;
  /** Throws if a value that became a constant has changed, in a way that the build's analysis could not see. */
  check(): void;
}

/** Undefined for a module that lists no fixed values, such as the checked build. */
export function specialize(
  wasm: Exports,
  module: WebAssembly.Module,
  imports: WebAssembly.Imports,
): Specialized | undefined {
  const [list] = WebAssembly.Module.customSections(module, "fixed values");
  const general = sources.get(module);
  if (list === undefined || general === undefined) return undefined;
  const values: FixedValue[] = JSON.parse(new TextDecoder().decode(list));
  const constants = valuesIn(wasm, values);
  const code = new Uint8Array(general);
  for (const [index, { uses }] of values.entries()) {
    const value = constants[index];
    const byOpcode: number[][] = [];
    for (const at of value === undefined ? [] : uses) {
      const opcode = code[at] as number;
      byOpcode[opcode] ??= constantFor(opcode, value as bigint);
      code.set(byOpcode[opcode], at);
    }
  }
  // A new instance writes the first values of the statics over them, and has globals of its own.
  const statics = new Uint8Array(wasm.memory.buffer, 0, wasm.objectsStart());
  const kept = statics.slice();
  const special: Exports & Record<string, WebAssembly.Global> = instantiate(
    new WebAssembly.Module(code),
    imports,
    wasm.memory,
  );
  statics.set(kept);
  for (const [name, global] of Object.entries(wasm)) {
    if (global instanceof WebAssembly.Global) (special[name] as WebAssembly.Global).value = global.value;
  }
  const check = (): void => {
    const changed = valuesIn(special, values).findIndex(
      (value, index) => value !== (constants[index] ?? value),
    );
    if (changed < 0) return;
    throw new Error(
      `${values[changed]?.name} changed during a run that was compiled with it as a constant, so the figures are wrong. ` +
        "This is a fault in nandlab or a policy. Set NANDLAB_SPECIALIZE=0 in the environment to avoid it.",
    );
  };
  return { wasm: special, check };
}
