// Turns a figure into what ECharts draws. The title and the legend are in the chart, so that a saved one is whole.
import type { EChartsCoreOption } from "echarts/core";
import { type Figure, MARKS_NAME } from "../figure.js";
import { showValue, valueAt } from "./axes.js";
import { broken, fittedLabels, lineCount, textWidth, wrapped } from "./labels.js";
import { FAINT_INK, FONT, FONT_SIZE, TEXT } from "./looks.js";
import { barPlot, linePlot, type Room } from "./plots.js";

const LEGEND = { itemWidth: 30, itemHeight: 9, itemGap: 10 };
/** `widening` is of its larger, bold letters over plain ones. */
const TITLE = { fontSize: 13, lineHeight: 16, widening: 1.24 };

/** ECharts wraps a legend, but does not make room for it. */
function legendHeight(labels: readonly string[], width: number): number {
  const rows: number[] = [];
  let used = width;
  for (const label of labels) {
    const needed = LEGEND.itemWidth + 7 + textWidth(label);
    const isNewRow = used + needed > width;
    rows.push(Math.max(isNewRow ? 0 : (rows.pop() as number), lineCount(label)));
    used = (isNewRow ? 0 : used) + needed + LEGEND.itemGap;
  }
  return rows.reduce((sum, lines) => sum + LEGEND.itemGap + lines * TEXT.lineHeight, 0);
}

export function legendNames({ series, marks }: Figure): string[] {
  const names = series.map(({ name }) => name).filter((name) => name !== "");
  return marks?.length ? [...names, MARKS_NAME] : names;
}

/** Says what a log scale cannot draw. */
function zerosNote({ x, y, series }: Figure): string[] {
  const hasZero = series.some(
    (one) => (y.scale === "log" && one.values.includes(0)) || (x.scale === "log" && one.x?.includes(0)),
  );
  return hasZero ? ["Zeros are left out of the log scale"] : [];
}

/** If `figure` is a part of a `whole`, the legend names the rest too, as switched off. */
export function chartOption(
  figure: Figure,
  room: Room,
  whole = figure,
): { option: EChartsCoreOption; height: number } {
  const { title, subtitle, kind, x, y } = figure;
  const isLine = kind === "line" || kind === "steps";
  const { height, ...plot } = isLine ? linePlot(figure, room) : barPlot(figure, room);
  const { width } = room;
  const names = legendNames(whole);
  const switchedOff = names.filter((name) => !legendNames(figure).includes(name));
  const labels = fittedLabels(names, width - 60);
  const titleLines = wrapped(title, (line) => TITLE.widening * textWidth(line) < width - 8);
  const subtitleLines = [...(subtitle ? [subtitle] : []), ...zerosNote(figure)].flatMap((text) =>
    broken(text, width - 8),
  );
  const top = 16 + TITLE.lineHeight * (titleLines.length + subtitleLines.length);
  const bottom = legendHeight([...labels.values()], width - 8) + 8;
  const showAlong = ({ value }: { value: number | string }): string =>
    typeof value === "string" ? value : showValue(x, valueAt(x, value));
  const option = {
    ...plot,
    series: [
      ...plot.series,
      ...switchedOff.map((name) => ({ type: isLine ? "line" : "bar", name, data: [] })),
    ],
    // Its name stands beside the middle of the plot, whose height the x axis takes a part of.
    yAxis: {
      ...plot.yAxis,
      name: wrapped(plot.yAxis.name, (line) => textWidth(line) < height - 30).join("\n"),
    },
    animation: false,
    backgroundColor: "#fff",
    textStyle: { fontFamily: FONT, fontSize: FONT_SIZE },
    title: {
      text: titleLines.join("\n"),
      subtext: subtitleLines.join("\n"),
      left: 0,
      top: 0,
      padding: 4,
      itemGap: 4,
      textStyle: { ...TEXT, ...TITLE },
      subtextStyle: { ...TEXT, color: FAINT_INK },
    },
    legend: {
      ...LEGEND,
      data: names,
      left: "center",
      top: top + height + 10,
      width: width - 8,
      padding: [0, 4],
      itemStyle: { borderWidth: 1 },
      selected: Object.fromEntries(switchedOff.map((name) => [name, false])),
      formatter: (name: string) => labels.get(name),
      textStyle: TEXT,
    },
    grid: { left: 8, right: 20, top, bottom, outerBoundsMode: "same", outerBoundsContain: "all" },
    tooltip: {
      trigger: "axis",
      confine: true,
      textStyle: { fontSize: FONT_SIZE },
      axisPointer: { label: { formatter: showAlong } },
      valueFormatter: (value: unknown) => (typeof value === "number" ? showValue(y, value) : "-"),
    },
  };
  return { option, height: top + height + bottom };
}
