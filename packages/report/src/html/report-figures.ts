// Which figures a report has, and how they are grouped.
import { gapsClosed } from "../gaps.js";
import { type Point, pointsOf } from "../points.js";
import type { ComparedRun } from "../varied.js";
import { acrossTraces, barsByPoint, curves, type FigureGroup, quantitiesOf } from "./across.js";
import { type Figure, MOST_SERIES } from "./figure.js";
import { partsByPercentile, partsSideBySide } from "./latency-part-figures.js";
import { relativeFigures } from "./relative.js";
import { causeFigures, distributionFigures, type NamedPoint, singleRunFigures } from "./run-figures.js";
import { slcCacheFigures, timelineFigures } from "./timeline-figures.js";
import { dimensionsOf, type Group, split, TRACE, uniqueLabels } from "./variants.js";

export interface ComparisonFigures {
  /** Empty without a baseline. */
  relative: FigureGroup[];
  /** Figures of whole runs, under what they are drawn along. */
  overviews: { heading: string; groups: FigureGroup[] }[];
  /** Figures of what happened within a few runs. */
  sideBySide: (FigureGroup & { points: NamedPoint[] })[];
}

export function runFigures(point: Point): Figure[] {
  const alone = [{ ...point, name: "" }];
  return [
    ...slcCacheFigures(alone),
    ...singleRunFigures(point),
    ...partsByPercentile(point.result),
    ...timelineFigures(alone),
  ];
}

/** A saved chart leaves the page's headings behind, so it carries its group's name. */
function subtitled({ name, figures }: FigureGroup): FigureGroup {
  return { name, figures: name === "" ? figures : figures.map((figure) => ({ ...figure, subtitle: name })) };
}

export function comparisonFigures(points: readonly Point[]): ComparisonFigures {
  const all: Group = { name: "", points: [...points], open: dimensionsOf(points) };
  const settings = all.open.filter(({ name }) => name !== TRACE);
  const quantities = quantitiesOf(points, gapsClosed(points));
  const overviews = [
    ...settings.map((setting) => ({
      heading: `By ${setting.name}`,
      groups: curves(quantities, setting, all),
    })),
    { heading: "By trace", groups: settings.length < all.open.length ? acrossTraces(quantities, all) : [] },
  ].flatMap(({ heading, groups }) => (groups.length > 0 ? { heading, groups: groups.map(subtitled) } : []));
  const sideBySide = split(all, MOST_SERIES, (point) => point).map(({ name, points: own, open }) => {
    const labels = points.length === 1 ? [`mean of ${own[0]?.bySeed.size} seeds`] : uniqueLabels(own, open);
    const named = own.map((point, index) => ({ ...point, name: labels[index] as string }));
    const bars = overviews.length === 0 ? barsByPoint(quantities, own, labels) : [];
    const figures = [
      ...slcCacheFigures(named),
      ...causeFigures(named),
      ...distributionFigures(named),
      ...partsSideBySide(named),
      ...bars,
      ...timelineFigures(named),
    ];
    return { ...subtitled({ name, figures }), points: named };
  });
  return { relative: relativeFigures(points), overviews, sideBySide };
}

/** Every figure of the runs' report, in the page's order. */
export function reportFigures(runs: readonly ComparedRun[]): Figure[] {
  const points = pointsOf(runs);
  if (runs.length < 2) return points.flatMap(runFigures);
  const { relative, overviews, sideBySide } = comparisonFigures(points);
  return [...relative, ...overviews.flatMap(({ groups }) => groups), ...sideBySide].flatMap(
    ({ figures }) => figures,
  );
}
