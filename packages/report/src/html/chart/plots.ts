// The axes and series of each kind of figure.
import type { Figure, Mark, Series } from "../figure.js";
import { categoryAxis, numberAxis, position, showValue } from "./axes.js";
import { fittedLabels, lineCount, textWidth, wrapped } from "./labels.js";
import { barLook, FONT_SIZE, INK, lineLook, TEXT } from "./looks.js";
import { marksOnBars, marksSeries, type Place } from "./marks.js";
import { endsOf, type Whisker, whiskerSeries } from "./whiskers.js";

/** A line of more points than this has a marker only now and then. */
const MOST_MARKED_POINTS = 16;
const MARKERS_A_LINE = 8;
const MOST_LABELLED_BARS = 12;
const LABELLED_BAR_WIDTH = 36;

/** In pixels. Bars that lie down take more height if they need it. */
export interface Room {
  width: number;
  plotHeight: number;
}

interface Plot {
  xAxis: object;
  yAxis: { name: string; [option: string]: unknown };
  series: object[];
  height: number;
}

function labelsOf({ x }: Figure): string[] {
  return x.values.map((value) => (typeof value === "string" ? value : showValue(x, value)));
}

function yPositions({ series, marks = [], y }: Figure): number[] {
  const ends = series.flatMap(({ values, errors }) =>
    values.flatMap((value, at) => endsOf(y, value, errors?.[at]) ?? []),
  );
  const all = [...series.flatMap(({ values }) => values), ...ends, ...marks.map((mark) => mark.y)];
  return all.flatMap((value) => position(y, value) ?? []);
}

function categoryOf({ x }: Figure, mark: Mark): number | null {
  const index = (x.values as readonly unknown[]).indexOf(mark.x);
  return index < 0 ? null : index;
}

/** The points that get a marker: evenly spaced along x, and shifted by `phase` so that lines take turns. */
function spacedMarks(xs: readonly (number | null)[], phase: number): boolean[] {
  const [first, last] = [xs.find((x) => x !== null) ?? 0, xs.at(-1) ?? 0];
  // An upright line, such as the CDF of one latency, has no length along x.
  if (first === last && xs.length > 1) return spacedMarks([...xs.keys()], phase);
  const slots = xs.map((x) => Math.floor((MARKERS_A_LINE * ((x ?? first) - first)) / (last - first) + phase));
  return slots.map((slot, at) => at > 0 && slot !== slots[at - 1]);
}

export function linePlot(figure: Figure, { plotHeight }: Room): Plot {
  const { x, y } = figure;
  const hasCategories = typeof x.values[0] === "string";
  const shared = hasCategories ? x.values.map((_, index) => index) : (x.values as readonly number[]);
  const xsOf = (series: Series): (number | null)[] => (series.x ?? shared).map((value) => position(x, value));
  const series = figure.series.flatMap((one, index) => {
    const { size, ...look } = lineLook(one.style ?? index);
    const xs = xsOf(one);
    const spread = x.scale === "log" ? xs.map((along) => along && Math.log(along)) : xs;
    const isPlain = figure.series.length === 1 && !one.errors && !one.xErrors;
    const spaced = isPlain ? [] : spacedMarks(spread, index / figure.series.length);
    const isLone = (at: number): boolean => (one.values[at - 1] ?? one.values[at + 1] ?? null) === null;
    const isMarked = (at: number): boolean | undefined =>
      xs.length <= MOST_MARKED_POINTS || isLone(at) || spaced[at];
    const whiskers = xs.flatMap((along, at): Whisker[] => {
      const height = position(y, one.values[at]);
      if (along === null || height === null || !isMarked(at)) return [];
      const [up, across] = [endsOf(y, height, one.errors?.[at]), endsOf(x, along, one.xErrors?.[at])];
      return [
        ...(up ? [[along, up[0], along, up[1]] as Whisker] : []),
        ...(across ? [[across[0], height, across[1], height] as Whisker] : []),
      ];
    });
    const line = {
      ...look,
      type: "line",
      name: one.name,
      step: figure.kind === "steps" && "end",
      showAllSymbol: true,
      clip: false,
      data: xs.map((along, at) => ({
        value: [along, position(y, one.values[at])],
        symbol: isMarked(at) ? look.symbol : "none",
      })),
      symbolSize: size,
    };
    return [line, ...whiskerSeries(one, whiskers, look.lineStyle.color)];
  });
  const alongOf = (mark: Mark): number | null =>
    hasCategories ? categoryOf(figure, mark) : position(x, Number(mark.x));
  const xs = [...figure.series.flatMap(xsOf), ...(figure.marks ?? []).map(alongOf)].filter(
    (value) => value !== null,
  );
  const xAxis = hasCategories ? categoryAxis(x, labelsOf(figure), String, false) : numberAxis(x, xs, shared);
  const ys = yPositions(figure);
  // Curves that all lie far from zero would be squeezed together by an axis that starts there.
  const [least, most] = [Math.min(...ys), Math.max(...ys)];
  const leavesZeroOut = x.values.length > 0 && least > most / 2 && least < most * 0.99;
  return {
    xAxis: { ...xAxis, splitLine: { show: false } },
    yAxis: { ...numberAxis(y, ys), scale: leavesZeroOut },
    series: [...series, ...marksSeries(figure, (mark) => [alongOf(mark), position(y, mark.y)])],
    height: plotHeight,
  };
}

function barLabel(lies: boolean, text: (at: number) => string): object {
  const formatter = ({ dataIndex }: { dataIndex: number }): string => text(dataIndex);
  return { show: true, position: lies ? "right" : "top", ...TEXT, fontSize: FONT_SIZE - 1, formatter };
}

/** A bar of no length on top of each stack, which carries the stack's total. */
function stackTotals({ x, y, series }: Figure, lies: boolean): object {
  const total = (at: number): number => series.reduce((sum, { values }) => sum + (values[at] ?? 0), 0);
  const label = barLabel(lies, (at) => showValue(y, total(at)));
  return { type: "bar", stack: "all", data: x.values.map(() => 0), label, tooltip: { show: false } };
}

/** In a stack, a part's whisker stands at that part's top. */
function barWhiskers({ kind, y, series }: Figure, index: number, lies: boolean): Whisker[] {
  const { values, errors } = series[index] as Series;
  const below = kind === "stacked-bar" ? series.slice(0, index) : [];
  return values.flatMap((value, at): Whisker[] => {
    const foot = below.reduce((sum, one) => sum + (one.values[at] ?? 0), 0);
    const [low, high] = endsOf(y, value, errors?.[at])?.map((end) => foot + end) ?? [];
    if (low === undefined || high === undefined) return [];
    return [lies ? [low, at, high, at] : [at, low, at, high]];
  });
}

/** Bars stand, unless their names would not fit below them. */
export function barPlot(figure: Figure, { width, plotHeight }: Room): Plot {
  const { kind, x, y, marks = [] } = figure;
  const labels = labelsOf(figure);
  const isHistogram = kind === "histogram";
  const lies = !isHistogram && labels.some((label) => textWidth(label) + 8 > (width - 80) / labels.length);
  const abreast = kind === "stacked-bar" ? 1 : figure.series.length;
  const hasRoom = lies || (width - 80) / (labels.length * abreast) >= LABELLED_BAR_WIDTH;
  const isBare = marks.length === 0 && !figure.series.some(({ errors }) => errors?.some(Boolean));
  const isLabelled = !isHistogram && isBare && hasRoom && labels.length * abreast <= MOST_LABELLED_BARS;
  const place: Place = (mark) => {
    const standing = [categoryOf(figure, mark), position(y, mark.y)];
    return lies ? standing.reverse() : standing;
  };
  const standsOnBar = (mark: Mark): boolean =>
    abreast > 1 && figure.series.some(({ name }) => name === mark.series);
  const spacing = { barGap: "8%", barCategoryGap: isHistogram ? "8%" : "30%", barMaxWidth: lies ? 30 : 64 };
  const series: object[] = figure.series.map(({ name, values, style }, index) => ({
    type: "bar",
    name,
    data: values.map((value) => position(y, value)),
    stack: kind === "stacked-bar" ? "all" : undefined,
    itemStyle: barLook(style ?? index),
    ...spacing,
    label: isLabelled && kind === "bar" ? barLabel(lies, (at) => showValue(y, values[at])) : undefined,
    labelLayout: { hideOverlap: true },
    markPoint: marksOnBars(
      figure,
      marks.filter((mark) => standsOnBar(mark) && mark.series === name),
      place,
    ),
  }));
  for (const [index, one] of figure.series.entries()) {
    const bar = { index: abreast > 1 ? index : 0, layout: { count: abreast, ...spacing }, lies };
    series.push(...whiskerSeries(one, barWhiskers(figure, index, lies), INK, bar));
  }
  series.push(...marksSeries(figure, place, standsOnBar));
  // Shares of a whole all have the same total.
  if (isLabelled && kind === "stacked-bar" && y.max === undefined) series.push(stackTotals(figure, lies));
  const fitted = fittedLabels(labels, width * 0.45);
  const names = categoryAxis(x, labels, (label) => (lies && fitted.get(label)) || label, !isHistogram);
  const values = { ...numberAxis(y, yPositions(figure)), boundaryGap: [0, isLabelled ? "8%" : 0] };
  if (!lies) return { xAxis: names, yAxis: values, series, height: plotHeight };
  const lines = Math.max(...[...fitted.values()].map(lineCount));
  const rowHeight = Math.max(12 + 9 * abreast, 8 + TEXT.lineHeight * lines);
  const height = Math.max(plotHeight, 50 + labels.length * rowHeight);
  // The names take a part of the width, and the title stands below the middle of the rest.
  const rest = width - 16 - Math.max(...[...fitted.values()].map(textWidth));
  const name = wrapped(values.name, (line) => textWidth(line) < rest).join("\n");
  return {
    xAxis: { ...values, name, splitNumber: width < 400 ? 3 : 4 },
    yAxis: { ...names, name: "", inverse: true },
    series,
    height,
  };
}
