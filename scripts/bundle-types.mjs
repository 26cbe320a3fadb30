// Copies to dist/types the declarations that the public names need, and no others. The inner ones name Node's and
// the DOM's types, which a user's program need not have. It reads tsc's output, whose form is regular.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { LAYER_NAMES, policiesOf } from "../packages/config/dist/index.js";

const COMMENTS = /\/\*[\s\S]*?\*\//g;
/** A statement starts at the left margin, with any comment, and runs on over lines that are indented or close it. */
const STATEMENT = /(?:^\/\*\*[\s\S]*?\*\/\n)?^[a-z].*\n(?:^[ }\])>].*\n)*/gm;
const DECLARATION = /^(?:export )?(?:declare )?(?:abstract )?(?:type|interface|const|function|class) (\w+)/;
const LINK = /^(import|export) (?:type )?(?:\{(.*)\}|\*) from "(.+)";/;
const INLINE_IMPORT = /import\("([^"]+)"\)\.(\w+)/g;

/** @returns {string} config's members.d.ts, with each member that any of a layer's policies has */
function members() {
  const layers = LAYER_NAMES.map((layer) => {
    const results = Object.assign({}, ...policiesOf(layer).map((policy) => policy.results));
    const lines = Object.entries(results).map(
      ([name, member]) => `        /** ${member.definition ?? member} */\n        ${name}: number | null;\n`,
    );
    return `    ${layer}: {\n${lines.join("")}    };\n`;
  });
  return `/** A result has only the members of the policy that ran. */\nexport type Members = {\n${layers.join("")}};\n`;
}

/**
 * @param {string} specifier
 * @param {string} from a module, named as "config/catalog/index"
 * @returns {string}
 */
function moduleAt(specifier, from) {
  if (specifier.startsWith(".")) return path.posix.join(from, "..", specifier).replace(/\.js$/, "");
  const [, workspace, entry = "index"] = /^@nandlab\/(\w+)(?:\/(.+))?$/.exec(specifier) ?? [];
  if (workspace === undefined)
    throw new Error(`A public type in ${from} needs ${specifier}, which users lack.`);
  return `${workspace}/${entry}`;
}

/**
 * @param {string} from
 * @param {string} to
 * @returns {string}
 */
function specifierOf(from, to) {
  return `./${path.posix.relative(path.posix.dirname(from), to)}.js`.replace("./../", "../");
}

class Module {
  static all = new Map();
  /** Each statement's text, by the name that it declares. */
  declared = new Map();
  /** The specifier and the name there, by the name here. */
  imported = new Map();
  passedOn = new Map();
  stars = [];
  /** What is written out. */
  kept = new Set();
  imports = new Set();

  /** @param {string} id */
  static of(id) {
    if (!Module.all.has(id)) Module.all.set(id, new Module(id));
    return Module.all.get(id);
  }

  /** @param {string} id */
  constructor(id) {
    this.id = id;
    // What the engine's build generates lies beside its dist folder.
    const file = `packages/${id.startsWith("wasm/") ? `engine/${id}` : id.replace("/", "/dist/")}.d.ts`;
    for (const text of (id === "config/members" ? members() : readFileSync(file, "utf8")).match(STATEMENT) ??
      []) {
      const code = text.replace(COMMENTS, "").trimStart();
      const [, kind, names, specifier] = LINK.exec(code) ?? [];
      const name = DECLARATION.exec(code)?.[1];
      if (name !== undefined) this.declared.set(name, (this.declared.get(name) ?? "") + text);
      else if (specifier !== undefined && names === undefined) this.stars.push(specifier);
      for (const [, there, here = there] of names?.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g) ?? [])
        (kind === "import" ? this.imported : this.passedOn).set(here, [specifier, there]);
    }
  }

  /** @returns {string[]} the names that it passes on from other modules */
  get names() {
    return [...new Set([...this.passedOn.keys(), ...this.stars.flatMap((star) => this.at(star).names)])];
  }

  at(specifier) {
    return Module.of(moduleAt(specifier, this.id));
  }

  /** Keeps a name's declaration and all that it names. Returns where it is, as [specifier from `user`, name]. */
  keep(name, user) {
    const [specifier, there] = this.passedOn.get(name) ?? this.imported.get(name) ?? [];
    if (specifier !== undefined) return this.at(specifier).keep(there, user);
    if (!this.declared.has(name))
      return this.stars
        .map((star) => this.at(star))
        .find(({ names }) => names.includes(name))
        .keep(name, user);
    if (!this.kept.has(name)) {
      this.kept.add(name);
      const text = this.declared.get(name);
      const code = text.replace(COMMENTS, "").replace(INLINE_IMPORT, "").replace(/".*?"/g, "");
      for (const word of new Set(code.match(/\w+/g))) {
        if (this.declared.has(word)) this.keep(word, this);
        else if (this.imported.has(word)) this.imports.add(this.link("import", word));
      }
      const direct = (_, from, inner) => `import("${this.at(from).keep(inner, this).join('").')}`;
      this.declared.set(name, text.replace(INLINE_IMPORT, direct));
    }
    return [specifierOf(user.id, this.id), name];
  }

  link(verb, name) {
    const [specifier, there] = this.keep(name, this);
    return `${verb} { ${there === name ? name : `${there} as ${name}`} } from "${specifier}";\n`;
  }
}

/** @param {string[]} entries modules that only pass names on, such as "library/index" */
export function bundleTypes(entries) {
  for (const entry of entries.map(Module.of)) {
    for (const name of entry.names) entry.imports.add(entry.link("export", name));
  }
  for (const { id, imports, declared, kept } of Module.all.values()) {
    const statements = [
      ...imports,
      ...[...declared].flatMap(([name, text]) => (kept.has(name) ? [text] : [])),
    ];
    if (statements.length === 0) continue;
    mkdirSync(path.dirname(`dist/types/${id}`), { recursive: true });
    writeFileSync(`dist/types/${id}.d.ts`, `${statements.join("")}export {};\n`);
  }
}
