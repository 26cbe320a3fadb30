// Writes the manual's pages for the papers that are named, or for all. With --check, fails if one is stale.
import { paperPages } from "@nandlab/experiments/paper-pages";
import { writeOrCheck } from "./markdown.mjs";

const names = process.argv.slice(2).filter((word) => word !== "--check");
const { files, gaps } = await paperPages(names, process.env.NANDLAB_TRACES);
writeOrCheck(files, "npm run docs:papers");
for (const gap of gaps) console.error(gap);
if (gaps.length > 0) process.exitCode = 1;
