// Finds the fields that cannot change once a device is built, and lists the places where the module loads them.
// packages/engine/src/specialize.ts puts their values there.
import binaryen from "assemblyscript/binaryen";

/** The exports that build a device. A field that only they can write is fixed. */
const BUILDING_EXPORTS = new Set(["start", "drive", "age", "install", "create"]);
/** While the module is optimized, a load of field number n has this offset plus n, which takes five bytes. */
const MARK = 0xfe5a0000;
/** Where an object's class number lies. */
const CLASS_OFFSET = -8;

/**
 * @typedef {object} Field
 * @property {number[]} classes the numbers of the classes that have it
 * @property {number} offset
 * @property {number} bytes
 * @property {number[]} loads where each begins in the module's bytes
 */

/**
 * The functions that can run once the device is built.
 * @param {string} text the module in Wasm's text format
 * @returns {Set<string>}
 */
function runningFunctions(text) {
  if (text.includes("(call_indirect")) throw new Error("Fixed fields cannot be found past a function value.");
  const name = String.raw`\$("[^"]*"|[^\s()]+)`;
  const unquote = (quoted) => quoted.replaceAll('"', "");
  const calls = new Map();
  for (const body of text.split(/^ \(func /m).slice(1)) {
    const callees = Array.from(body.matchAll(new RegExp(`call ${name}`, "g")), ([, one]) => unquote(one));
    calls.set(unquote(new RegExp(name).exec(body)[1]), callees);
  }
  const running = new Set();
  for (const [, exported, one] of text.matchAll(
    new RegExp(String.raw`\(export "(.*?)" \(func ${name}`, "g"),
  )) {
    if (!BUILDING_EXPORTS.has(exported)) running.add(unquote(one));
  }
  for (const caller of running) for (const callee of calls.get(caller) ?? []) running.add(callee);
  return running;
}

/**
 * A transform for the compiler, which reads each field through a function of its own, and each object's class
 * through the function that dispatches a virtual call.
 */
export class FixedFields {
  /** @type {Field[]} */
  fields = [];

  /** The compiler gives a transform its `program` only if it makes the transform itself. */
  get transform() {
    const fixedFields = this;
    return class {
      afterCompile(module) {
        fixedFields.find(this.program, module);
      }
    };
  }

  /**
   * @param {import("assemblyscript").Program} program
   * @param {binaryen.Module} module
   */
  find(program, module) {
    const running = runningFunctions(module.emitText());
    const all = [...program.managedClasses.values()];
    const bodyOf = (name) =>
      module.getFunction(name) && binaryen.getFunctionInfo(module.getFunction(name)).body;
    for (const owner of all.filter((one) => !one.internalName.startsWith("~lib/") && !one.isInterface)) {
      const family = all.filter((one) => one === owner || one.extends(owner));
      if (family.some((one) => running.has(`${one.internalName}#constructor`))) continue;
      const classes = family.map((one) => one.id);
      for (const [name, member] of owner.members ?? []) {
        const field = member.isField ? member.instance : null;
        const getter = bodyOf(`${owner.internalName}#get:${name}`);
        const dispatch = bodyOf(`${owner.internalName}#${name}@override`);
        if (dispatch) this.mark(firstLoadIn(dispatch), classes, CLASS_OFFSET);
        if (field?.type.isFloatValue || running.has(`${owner.internalName}#set:${name}`)) continue;
        if (field && getter) this.mark(getter, classes, field.memoryOffset);
      }
    }
  }

  /**
   * @param {number} load
   * @param {number[]} classes
   * @param {number} offset
   */
  mark(load, classes, offset) {
    binaryen.Load.setOffset(load, MARK + this.fields.length);
    this.fields.push({ classes, offset, bytes: binaryen.Load.getBytes(load), loads: [] });
  }

  /**
   * Gives each marked load its true offset, still in five bytes, and appends the list of them.
   * @param {binaryen.Module} module after it is optimized
   * @returns {Uint8Array}
   */
  emit(module) {
    for (let index = 0; index < module.getNumGlobals(); index++) {
      const { name, mutable } = binaryen.getGlobalInfo(module.getGlobalByIndex(index));
      if (mutable) module.addGlobalExport(name, name);
    }
    const binary = module.emitBinary();
    let found = 0;
    for (let at = 0; at + 7 <= binary.length; at++) {
      const isLoad =
        binary[at] >= 0x28 && binary[at] <= 0x35 && binary[at + 1] <= 3 && binary[at + 6] === 0x0f;
      const field = isLoad ? this.fields[readFiveBytes(binary, at + 2) - MARK] : undefined;
      if (field === undefined) continue;
      binary.set(fiveBytes(Math.max(field.offset, 0)), at + 2);
      field.loads.push(at);
      found++;
    }
    const marked = [...module.emitText().matchAll(/ offset=(\d{10})/g)].filter(
      ([, offset]) => offset >= MARK,
    );
    if (found !== marked.length)
      throw new Error(`${marked.length} loads are marked, and ${found} were found.`);
    const list = JSON.stringify(this.fields.filter((field) => field.loads.length > 0));
    return Buffer.concat([binary, customSection("fixed fields", list)]);
  }
}

/**
 * @param {number} expression
 * @returns {number}
 */
function firstLoadIn(expression) {
  const { id, children, value } = binaryen.getExpressionInfo(expression);
  return id === binaryen.LoadId ? expression : firstLoadIn(children?.[0] ?? value);
}

/**
 * A number as LEB128, padded.
 * @param {number} value
 * @returns {number[]}
 */
function fiveBytes(value) {
  return [0, 7, 14, 21, 28].map((shift) => ((value >>> shift) & 0x7f) | (shift < 28 ? 0x80 : 0));
}

/**
 * @param {Uint8Array} binary
 * @param {number} at
 * @returns {number}
 */
function readFiveBytes(binary, at) {
  return binary.subarray(at, at + 5).reduceRight((value, byte) => value * 128 + (byte & 0x7f), 0);
}

/**
 * @param {string} name
 * @param {string} text
 * @returns {Uint8Array}
 */
function customSection(name, text) {
  const contents = Buffer.concat([Uint8Array.of(name.length), Buffer.from(name + text)]);
  return Buffer.concat([Uint8Array.of(0, ...fiveBytes(contents.length)), contents]);
}
