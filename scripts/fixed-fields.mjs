// Finds the values that cannot change once a device is built, and lists the places where the module uses them.
// packages/engine/src/specialize.ts puts constants there.
import binaryen from "assemblyscript/binaryen";

/** The exports that build a device. A field that only they can write is fixed. */
const BUILDING_EXPORTS = ["start", "drive", "age", "install", "create"];
/** While the module is optimized, each use of value number n is a load from this offset plus n: seven bytes. */
const MARK = 0xfe5a0000;
/** Where an object's class number lies. */
const CLASS_OFFSET = -8;
const [FIRST_LOAD, LAST_LOAD, NOP] = [0x28, 0x35, 0x01];

/** @typedef {import("../packages/engine/src/specialize.js").FixedValue} FixedValue */

/** The declarations of binaryen lack these two. */
const { Load, Store } = /** @type {any} */ (binaryen);

/**
 * The names that follow a pattern, in Wasm's text format.
 * @param {string} text
 * @param {string} before
 * @returns {string[]}
 */
function namesIn(text, before) {
  const names = text.matchAll(new RegExp(String.raw`${before}\$(?:"(.*?)"|([^\s()]+))`, "g"));
  return Array.from(names, ([, quoted, plain]) => quoted ?? plain);
}

/**
 * The functions that can run once the device is built, each with its text.
 * @param {string} text the module
 * @returns {Map<string, string>}
 */
function runningFunctions(text) {
  const bodies = new Map(text.split(/^ \(func /m).map((body) => [namesIn(body, "^")[0], body]));
  const exported = namesIn(text, String.raw`\(export "(?!(?:${BUILDING_EXPORTS.join("|")})")\w+" \(func `);
  const heldInVariables = namesIn(/^ \(elem .*/m.exec(text)?.[0] ?? "", " ");
  const running = new Set([...exported, ...heldInVariables]);
  for (const caller of running) {
    if (caller.includes("\\"))
      throw new Error(`The analysis of fixed fields cannot read the name ${caller}. Keep names to ASCII.`);
    for (const callee of namesIn(bodies.get(caller) ?? "", "call ")) running.add(callee);
  }
  return new Map(Array.from(running, (name) => [name, bodies.get(name) ?? ""]));
}

/**
 * The numbers of the classes that these functions make objects of.
 * @param {Map<string, string>} functions
 * @returns {Set<number>}
 */
function classesMadeIn(functions) {
  const calls = [...functions.values()]
    .join("")
    .matchAll(/\/__new\s+\(i32.const \d+\)\s+\(i32.const (\d+)\)/g);
  return new Set(Array.from(calls, ([, id]) => Number(id)));
}

/**
 * The load or store with which a function's body begins.
 * @param {number} expression
 * @returns {number}
 */
function firstAccessIn(expression) {
  /** @type {Partial<binaryen.BlockInfo> & { value?: any }} */
  const { id, children, value } = binaryen.getExpressionInfo(expression);
  return id === binaryen.LoadId || id === binaryen.StoreId
    ? expression
    : firstAccessIn(children?.[0] ?? value);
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
 * The offset of the load that would begin here, if it takes five bytes.
 * @param {Uint8Array} binary
 * @param {number} at
 * @returns {number}
 */
function longOffsetAt(binary, at) {
  if (binary[at] < FIRST_LOAD || binary[at] > LAST_LOAD || binary[at + 6] !== MARK >>> 28) return 0;
  return binary.subarray(at + 2, at + 7).reduceRight((value, byte) => value * 128 + (byte & 0x7f), 0);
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

/**
 * Before it optimizes, the compiler reads and writes each field through functions of its own, and dispatches each
 * virtual call in another. That is where the marks go.
 */
export class FixedFields {
  /** @type {FixedValue[]} */
  values = [];

  /**
   * The compiler gives a transform its `program` only if it makes the transform itself.
   * @returns {any} a class, which its declarations do not allow for
   */
  get transform() {
    const fixedFields = this;
    return class {
      /**
       * @this {import("assemblyscript/asc").Transform}
       * @param {binaryen.Module} module
       */
      afterCompile(module) {
        fixedFields.mark(this.program, module);
      }
    };
  }

  /**
   * @param {import("assemblyscript").Program} program
   * @param {binaryen.Module} module
   */
  mark(program, module) {
    const running = runningFunctions(module.emitText());
    const madeLater = classesMadeIn(running);
    const all = [...program.managedClasses.values()];
    for (const owner of all.filter((one) => !one.internalName.startsWith("~lib/") && !one.isInterface)) {
      const family = all.filter((one) => one === owner || one.extends(owner));
      if (family.some((one) => madeLater.has(one.id))) continue;
      const classes = family.map((one) => one.id);
      /** @type {(name: string, field?: FixedValue["field"]) => number} */
      const markOf = (name, field) =>
        MARK + this.values.push({ name: `${owner.name}.${name}`, classes, field, uses: [] }) - 1;
      /** @type {(name: string, load: number, offset: number) => void} */
      const markLoad = (name, load, offset) =>
        Load.setOffset(load, markOf(name, [offset, Load.getBytes(load)]));
      // A class that declares an inherited field again has a setter of its own for the same bytes.
      const kin = all.filter((one) => family.includes(one) || owner.extends(one));
      /** @param {string} name */
      const isSet = (name) => kin.some((one) => running.has(`${one.internalName}#set:${name}`));
      /** @param {string} name */
      const accessIn = (name) => {
        const found = module.getFunction(`${owner.internalName}#${name}`);
        return found ? [firstAccessIn(binaryen.getFunctionInfo(found).body)] : [];
      };
      const addressMark = markOf("this");
      for (const [name, member] of /** @type {Map<string, any>} */ (owner.members ?? [])) {
        for (const load of accessIn(`${name}@override`)) markLoad(name, load, CLASS_OFFSET);
        if (!member.isField) continue;
        // A float would not fit into the seven bytes.
        if (!member.instance.type.isFloatValue && !isSet(name)) {
          for (const load of accessIn(`get:${name}`)) markLoad(name, load, member.instance.memoryOffset);
          continue;
        }
        for (const access of [...accessIn(`get:${name}`), ...accessIn(`set:${name}`)]) {
          const kind = binaryen.getExpressionId(access) === binaryen.LoadId ? Load : Store;
          kind.setPtr(access, module.i32.load(addressMark, 4, kind.getPtr(access)));
        }
      }
    }
  }

  /**
   * Gives each marked load its true offset, or blanks it where it only marks an address, and appends their list.
   * @param {binaryen.Module} module after it is optimized
   * @returns {Uint8Array}
   */
  emit(module) {
    for (let index = 0; index < module.getNumGlobals(); index++) {
      const { name, mutable } = binaryen.getGlobalInfo(module.getGlobalByIndex(index));
      if (mutable) module.addGlobalExport(name, name);
    }
    const binary = module.emitBinary();
    let missing = [...module.emitText().matchAll(/ offset=(\d{10})/g)].filter(
      ([, at]) => Number(at) >= MARK,
    ).length;
    for (let at = 0; at < binary.length; at++) {
      const value = this.values[longOffsetAt(binary, at) - MARK];
      if (value === undefined) continue;
      if (value.field !== undefined) binary.set(fiveBytes(Math.max(value.field[0], 0)), at + 2);
      else if (binary[at] === FIRST_LOAD) binary.fill(NOP, at, at + 7);
      else throw new Error("The optimizer has changed the type of an address.");
      value.uses.push(at);
      missing--;
    }
    if (missing !== 0) throw new Error("The marked loads in the module's bytes are not those in its text.");
    const list = JSON.stringify(this.values.filter(({ uses }) => uses.length > 0));
    return Buffer.concat([binary, customSection("fixed values", list)]);
  }
}
