// The manual's pages on the papers: a page and a chart for each, and its section of the overview.
import { existsSync, readFileSync } from "node:fs";
import { conclusionParts, type Lead, markdownOf, studyParts, tally } from "@nandlab/report";
import { chartFiles, type Figure } from "@nandlab/report/html";
import { PAPERS } from "./index.js";
import type { Paper } from "./paper.js";
import { paperNamed, type Reproduction, reproduce } from "./reproduce.js";

const OVERVIEW = "docs/papers.md";
const MOST_OVERVIEW_LINES = 199;
const WRITTEN_BY = "Written by `npm run docs:papers` from packages/experiments/src/papers.";

export interface Pages {
  /** The text of each, by its path. */
  files: Record<string, string>;
  /** What leaves them incomplete. */
  gaps: string[];
}

function gapsIn({ claims, figures, exhibits, conclusion }: Reproduction): string[] {
  const texts = [...figures.map(({ subtitle = "" }) => subtitle), ...claims.map(({ claim }) => claim)];
  const isShown = (name: string): boolean => texts.some((text) => new RegExp(`${name}(?!\\d)`).test(text));
  const isJudged = claims.some(({ isHeadline, verdict }) => isHeadline && verdict !== "not testable");
  return [
    ...exhibits
      .filter(({ name, omitted }) => !omitted && !isShown(name))
      .map(({ name }) => `Nothing shows ${name}.`),
    ...(conclusion === undefined || isJudged ? [] : ["No headline claim has a verdict."]),
  ];
}

async function svgOf(chart: Figure): Promise<string> {
  const {
    value: [, svg],
  } = await chartFiles([chart]).next();
  // The chart library numbers its names through the process, and a chart must not show which were drawn before it.
  const names = [...new Set<string>(svg.match(/\bzr\d+-[\w-]+/g))];
  return svg.replace(/\bzr\d+-[\w-]+/g, (name: string) => `n${names.indexOf(name)}`);
}

const chartLink = ({ conclusion, paper }: Reproduction): string[] =>
  conclusion === undefined ? [] : [`![${conclusion.chart.title}](papers/${paper}.svg)`];

function pageOf({ heading, name }: Paper, found: Reproduction): string {
  const paragraphs = [
    `# ${heading}, claim by claim`,
    `<!-- ${WRITTEN_BY} -->`,
    ...markdownOf({
      text: [
        `${found.title}. [The overview](../papers.md#${heading.toLowerCase().replaceAll(" ", "-")}) has the ` +
          `conclusion, and explains the verdicts. \`nandlab reproduce ${name}\` prints both.`,
      ],
    }),
    ...studyParts({ ...found, idea: undefined }).flatMap((part) => [
      `${part.isMinor ? "###" : "##"} ${part.heading}`,
      ...markdownOf(part),
    ]),
  ];
  return `${paragraphs.join("\n\n")}\n`;
}

function sectionOf({ name, title, idea }: Paper, found: Reproduction): string {
  return [
    ...conclusionParts({ ...found, idea: `*${title}.* ${idea}` }).flatMap(markdownOf),
    ...chartLink(found),
    ...markdownOf({
      text: [
        `${tally(found.claims)} See the [details](papers/${name}.md), or run \`nandlab reproduce ${name}\`.`,
      ],
    }),
  ].join("\n\n");
}

/** A paper's section reaches from its heading to the next. The rest of the overview is written by hand. */
function withSection(overview: string, heading: string, section: string): string {
  const place = new RegExp(`(?<=^## ${heading}\\n).*?(?=^## )`, "ms");
  if (!place.test(overview))
    throw new Error(`${OVERVIEW} needs the heading "## ${heading}", and another after it.`);
  return overview.replace(place, () => `\n${section}\n\n`);
}

/**
 * Runs the named papers, or all. The excerpts' figures are kept in a file, which is read where there is no folder of
 * `excerpts`, so the pages are the same on every machine.
 */
export async function paperPages(names: readonly string[], excerpts?: string): Promise<Pages> {
  const { files, gaps }: Pages = { files: {}, gaps: [] };
  let overview = readFileSync(OVERVIEW, "utf8");
  for (const paper of names.length > 0 ? names.map(paperNamed) : PAPERS) {
    const onGap = (gap: string): number => gaps.push(`${paper.name}: ${gap}`);
    const found = await reproduce(paper, [], { excerpts, onGap });
    const [stem, leads] = [`docs/papers/${paper.name}`, [...(found.realTraces?.leads ?? [])]];
    const kept = `${stem}-excerpts.jsonl`;
    if (found.realTraces !== undefined) {
      if (excerpts)
        files[kept] = leads.flatMap((lead) => (lead.credit ? `${JSON.stringify(lead)}\n` : [])).join("");
      else if (!existsSync(kept)) onGap(`${kept} is missing. Set NANDLAB_TRACES to write it.`);
      else
        leads.push(...(readFileSync(kept, "utf8").match(/.+/g) ?? []).map((line): Lead => JSON.parse(line)));
      found.realTraces.leads = leads;
    }
    gapsIn(found).forEach(onGap);
    files[`${stem}.md`] = pageOf(paper, found);
    if (found.conclusion !== undefined) files[`${stem}.svg`] = await svgOf(found.conclusion.chart);
    overview = withSection(overview, paper.heading, sectionOf(paper, found));
  }
  const lines = overview.trimEnd().split("\n").length;
  if (lines > MOST_OVERVIEW_LINES)
    gaps.push(`${OVERVIEW} has ${lines} lines. Shorten the conclusions, to fit ${MOST_OVERVIEW_LINES}.`);
  return { files: { ...files, [OVERVIEW]: overview }, gaps };
}
