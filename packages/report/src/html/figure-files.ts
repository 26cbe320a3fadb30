// What a figure is saved as, in a page and on the command line.
import { type CsvValue, formatCsv } from "../csv.js";
import { type Axis, type Figure, MARKS_NAME, type Mark } from "./figure.js";

const MOST_NAME_LETTERS = 100;

/** A file's name without its ending. */
export function figureFileName({ title, subtitle = "" }: Pick<Figure, "title" | "subtitle">): string {
  const words = `${title} ${subtitle}`.toLowerCase().match(/[a-z\d]+/g) ?? ["chart"];
  return words.join("-").slice(0, MOST_NAME_LETTERS);
}

export function axisTitle({ name, unit }: Axis): string {
  return unit === undefined ? name : `${name} (${unit})`;
}

/** Only what a paper states stands under its name. */
function markRow({ series, y, yIs }: Mark): [name: string, y: number | null] {
  const source = yIs === "derived" ? "Ours with the stated gain" : MARKS_NAME;
  return [series ? `${source}: ${series}` : source, yIs === "ours" ? null : y];
}

/** A row for each point, with the paper's marks last. Intervals come after the values. */
export function figureCsv({ x, y, series, marks = [] }: Figure): string {
  const along = (value: CsvValue): CsvValue =>
    x.scale === "percentile" ? Number((Number(value) * 100).toPrecision(10)) : value;
  const intervals = (
    [
      ["errors", y],
      ["xErrors", x],
    ] as const
  ).filter(([member]) => series.some((one) => one[member]));
  const points = series.flatMap((one) =>
    one.values.flatMap((value, at) => {
      const errors = intervals.map(([member]) => one[member]?.[at]);
      return value === null ? [] : [[one.name || y.name, along((one.x ?? x.values)[at]), value, ...errors]];
    }),
  );
  const stated = marks.map((mark) => {
    const [name, value] = markRow(mark);
    return [name, along(mark.x), value];
  });
  const head = [
    "Series",
    axisTitle(x) || "Run",
    axisTitle(y),
    ...intervals.map(([, { name }]) => `${name} ci95`),
  ];
  return formatCsv([head, ...points, ...stated]);
}
