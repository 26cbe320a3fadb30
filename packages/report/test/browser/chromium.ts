import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

export function programOnPath(...names) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const executablePath = candidates.find((file) => existsSync(file));
  if (executablePath === undefined)
    throw new Error(`The browser tests need one of ${names.join(", ")} on PATH.`);
  return executablePath;
}

export function launchChromium() {
  return chromium.launch({ executablePath: programOnPath("chromium", "chromium-browser", "google-chrome") });
}
