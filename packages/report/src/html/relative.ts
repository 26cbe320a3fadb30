// Each metric over its baseline's: a group of bars for each trace, and their geometric mean last.
import type { Estimate } from "../estimate.js";
import { distinct, groupBy } from "../groups.js";
import { capitalised } from "../lines.js";
import { byVariant, GEOMEAN, geomeanOf, type Point, relativeOf, tracesOf } from "../points.js";
import { barPages, type FigureGroup } from "./across.js";
import { type Figure, MOST_SERIES } from "./figure.js";
import { fitted, seriesOf } from "./fitted.js";
import { metricsOf } from "./metrics.js";
import { dimensionsOf, joinNames, labelOf, split, TRACE, traceDimension, varying } from "./variants.js";

/** A chart has one baseline, which its title names. */
export function relativeFigures(all: readonly Point[]): FigureGroup[] {
  const trace = traceDimension(all);
  const traces = tracesOf(all).length;
  const labels = [...distinct(all.map(trace.text) as string[]), ...(traces > 1 ? [GEOMEAN] : [])];
  const settings = dimensionsOf(all).filter(({ name }) => name !== TRACE);
  const metrics = metricsOf(all);
  const held = all.filter(({ baseline }) => baseline);

  return groupBy(held, ({ baseline }) => JSON.stringify(baseline?.varied)).flatMap((points) => {
    const relation = `relative to ${labelOf(points[0].baseline as Point, settings) || "itself"}`;
    const open = varying(settings, points);
    return split({ name: "", points, open }, MOST_SERIES, ({ varied }) => JSON.stringify(varied)).flatMap(
      (group) => {
        const variants = byVariant(group.points);
        return barPages(labels, variants.length).map(({ range, values }) => {
          const subtitle = joinNames(group.name, range) || undefined;
          const figures = metrics.map(({ axis, of }): Figure => {
            const barAt = (variant: readonly Point[], label: string): Estimate | null => {
              const point = variant.find((one) => trace.text(one) === label);
              if (point !== undefined) return relativeOf(point, of);
              return label === GEOMEAN ? geomeanOf(variant, traces, of) : null;
            };
            return {
              title: `${axis.name} ${relation}`,
              subtitle,
              kind: "bar",
              x: { name: TRACE, values },
              y: { name: axis.name, unit: "baseline = 1", isRelative: true },
              series: variants.map((variant) =>
                seriesOf(
                  labelOf(variant[0], group.open),
                  values.map((label) => barAt(variant, label)),
                ),
              ),
            };
          });
          return { name: joinNames(capitalised(relation), subtitle), figures: fitted(figures) };
        });
      },
    );
  });
}
