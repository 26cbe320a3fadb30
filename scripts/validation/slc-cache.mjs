import { table } from "../markdown.mjs";
import { headings, Source } from "./compared.mjs";
import { jobLink, runJobs } from "./job-files.mjs";

/** The preset, the GB that its drive's cache holds, and the GB/s in it and after it. @type {[string, number, number, number][]} */
const DRIVES = [
  ["980-pro", 113, 4.0, 1.5],
  ["client-qlc", 140, 1.8, 0.1],
];

export async function slcValidation() {
  const source = new Source("these figures", 0.15);
  const rows = [];
  for (const [preset, gigabytes, inside, after] of DRIVES) {
    const { timeline } = await runJobs("fill", {}, { preset, device: { fill: 0 } });
    const rates = timeline.map((window) => Number(window.throughputBytesPerSecond) / 1e9);
    const [first, last] = [rates[1], rates[rates.length - 1]];
    const lastFast = timeline[rates.findIndex((rate) => rate < (first + last) / 2) - 1];
    rows.push([
      `\`${preset}\``,
      ...source.cells(`${preset}, size`, (lastFast.requests * 2 ** 20) / 1e9, gigabytes),
      ...source.cells(`${preset}, rate in the cache`, first, inside),
      ...source.cells(`${preset}, rate after it`, last, after),
    ]);
  }
  const paragraphs = [
    "## The SLC cache",
    `The load is ${jobLink("fill")}, on an erased drive. The references are weak. Those of \`980-pro\` are rounded figures from TechPowerUp's review of
the Samsung 980 PRO of 1 TB. Those of \`client-qlc\` are Intel's for its 660p of 1 TB, at second hand. Both presets are fitted to them, so this is no blind test.
Our size is what was written until the rate fell.`,
    ...table(["Preset", ...headings("GB in the cache", "GB/s in it", "GB/s after it")], rows),
    source.verdict,
    `The 980 PRO speeds up again later in a whole fill, to 1.9 GB/s on average, and the preset does not. The 660p's cache shrinks to 12 GB when the drive
is 75% full, where the preset's has a quarter of the free space. Nothing checks how either drive folds in idle time.`,
  ];
  return { paragraphs, failures: source.failures };
}
