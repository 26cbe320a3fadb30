// Bundles into dist/types the declarations that the public names need, and no others. The inner ones name Node's and
// the DOM's types, which a user's program need not have.
import { fileURLToPath } from "node:url";
import { LAYER_NAMES, policiesOf } from "@nandlab/config";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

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
 * Finds the workspaces' declarations. Any other package stays outside the bundle.
 * @type {import("rollup").Plugin}
 */
const workspaces = {
  name: "workspaces",
  resolveId(name, importer) {
    if (name.startsWith("@nandlab/")) return fileURLToPath(import.meta.resolve(name)).replace(/js$/, "d.ts");
    return importer === undefined || name.startsWith(".") ? null : false;
  },
  load: (file) => (/config.dist.members\.d\.ts$/.test(file) ? members() : null),
};

export async function bundleTypes() {
  const bundle = await rollup({
    input: { index: "packages/library/dist/index.d.ts", core: "packages/simulator/dist/core.d.ts" },
    treeshake: { moduleSideEffects: false },
    plugins: [workspaces, dts()],
  });
  const { output } = await bundle.write({ dir: "dist/types", chunkFileNames: "shared.d.ts" });
  const lacking = output
    .flatMap((file) => (file.type === "chunk" ? file.imports : []))
    .find((name) => name !== "shared.d.ts");
  if (lacking !== undefined) throw new Error(`A public type needs ${lacking}, which users lack.`);
}
