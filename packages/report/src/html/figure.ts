export interface Axis {
  name: string;
  /** Shown after the name. With "bytes", the ticks read 64 KiB, 1 MiB and so on. */
  unit?: string;
  /**
   * Linear unless given. A log scale leaves out values that are not positive. A percentile scale takes
   * shares below 1, and gives 90%, 99% and 99.9% equal steps.
   */
  scale?: "linear" | "log" | "percentile";
  /** Where the axis ends, such as 100 for a percentage. Without it, the data decide. */
  max?: number;
  /** Whether its values are ratios to a baseline, so that 1 needs a tick. */
  isRelative?: boolean;
}

export interface Series {
  name: string;
  /** One for each of the figure's `x.values`. A null leaves a gap. */
  values: readonly (number | null)[];
  /** For a line: its own numbers along x, in place of the figure's. */
  x?: readonly number[];
  /** Half the width of each value's 95% interval, and of each number's along x. */
  errors?: readonly (number | null)[];
  xErrors?: readonly (number | null)[];
  /** Its place in the cycle of colours, markers and dashes, if not its place in the figure. */
  style?: number;
}

/** A value that a paper states, drawn as a cross on our axes, with "Paper" in the legend. */
export interface Mark {
  /** The name of the series that it is to be compared with. It takes that series' colour, and stands on its bar. */
  series?: string;
  /** One of the figure's `x.values`, or any number along a line's x axis. */
  x: number | string;
  /** In the unit of the y axis. */
  y: number;
  /** Unless the paper states y too: it is our own value, or ours with a ratio or gain of the paper's applied. */
  yIs?: "ours" | "derived";
}

/** A chart as plain data. Every page carries its figures in this form, and one script draws them. */
export interface Figure {
  title: string;
  /** A second line, such as the trace or the settings held fixed. */
  subtitle?: string;
  /** Steps are a line that holds each value until the next. A histogram is bars that touch. */
  kind: "line" | "steps" | "bar" | "stacked-bar" | "histogram";
  /** Strings are categories. Numbers are positions for a line, and categories for bars. */
  x: Axis & { values: readonly string[] | readonly number[] };
  y: Axis;
  series: readonly Series[];
  marks?: readonly Mark[];
}

export const MARKS_NAME = "Paper";

/** As many series as have a look of their own, and as a reader can tell apart. */
export const MOST_SERIES = 10;
