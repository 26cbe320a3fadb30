// The 95% intervals of a figure's values.
import type { CustomSeriesRenderItem } from "echarts";
import type { Axis, Series } from "../figure.js";

type Pair = [number, number];

/** Its two ends, each as its position along x and along y. */
export type Whisker = [...Pair, ...Pair];

/** Where a series' bars stand among their neighbours. */
export interface BarPlace {
  index: number;
  layout: { count: number; barGap: string; barCategoryGap: string; barMaxWidth: number };
  lies: boolean;
}

const CAP = 3;

/** An interval's ends. What is measured is never negative, nor a share over its limit, so they stop there. */
export function endsOf(
  axis: Axis,
  value: number | null | undefined,
  error: number | null | undefined,
): Pair | undefined {
  if (typeof value !== "number" || !error || (axis.scale === "log" && value <= 0)) return undefined;
  // Only an axis that asks to be linear holds values that can be negative, such as the share of a gap.
  const floor = axis.scale === "linear" ? -Infinity : 0;
  return [Math.max(value - error, floor), Math.min(value + error, axis.max ?? Infinity)];
}

/** A series that shares its name with `of`, and so its entry in the legend. */
export function whiskerSeries(
  of: Series,
  whiskers: readonly Whisker[],
  stroke: string,
  bar?: BarPlace,
): object[] {
  const renderItem: CustomSeriesRenderItem = ({ dataIndex, coordSys }, api) => {
    const [x1, y1, x2, y2] = whiskers[dataIndex] as Whisker;
    const grid = coordSys as unknown as { x: number; y: number; width: number; height: number };
    const shift = bar === undefined ? 0 : (api.barLayout(bar.layout)?.[bar.index]?.offsetCenter ?? 0);
    const [dx, dy] = bar?.lies ? [0, shift] : [shift, 0];
    // A log axis has no place for an end at 0, which then lies at the axis's foot.
    const pixelsOf = (end: Pair): Pair => {
      const [x, y] = api.coord(end) as Pair;
      return [Number.isFinite(x) ? x + dx : grid.x, Number.isFinite(y) ? y + dy : grid.y + grid.height];
    };
    const [from, to] = [pixelsOf([x1, y1]), pixelsOf([x2, y2])];
    const cap = ([x, y]: Pair): string =>
      x1 === x2 ? `M${x - CAP} ${y}h${2 * CAP}` : `M${x} ${y - CAP}v${2 * CAP}`;
    const pathData = `M${from.join(" ")}L${to.join(" ")}${cap(from)}${cap(to)}`;
    return { type: "path", shape: { pathData }, style: { stroke, fill: "none", lineWidth: 1 } };
  };
  if (whiskers.length === 0) return [];
  const encode = { x: [0, 2], y: [1, 3] };
  return [
    {
      type: "custom",
      name: of.name,
      data: whiskers,
      encode,
      renderItem,
      z: 4,
      silent: true,
      tooltip: { show: false },
    },
  ];
}
