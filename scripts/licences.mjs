import { readFile } from "node:fs/promises";
import { filesUnder } from "./files.mjs";

/**
 * @param {object} inputs the files of a bundle, as keys
 * @returns {Promise<string>} the licence and notice of each package that went into a bundle
 */
export async function licencesOf(inputs) {
  const folders = new Set(
    Object.keys(inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  let text = "";
  for (const folder of [...folders].sort()) {
    const { name, version, license } = JSON.parse(await readFile(`${folder}/package.json`, "utf8"));
    text += `\n== ${name} ${version} (${license})\n`;
    for (const file of filesUnder(folder)) {
      if (!/^(licenses\/.+|(licen[cs]e|notice)(\.\w+)?)$/i.test(file)) continue;
      text += `\n${await readFile(`${folder}/${file}`, "utf8")}`;
    }
  }
  return text;
}
