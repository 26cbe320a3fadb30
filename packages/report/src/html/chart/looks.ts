// Series differ in colour, and also in marker and dash or in hatching, for readers and printers without colour.

/** Okabe and Ito's palette without its yellow, which is faint on white; then three of Paul Tol's. */
export const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#222222",
  "#882255",
  "#999933",
  "#332288",
];
const SHAPES = ["circle", "rect", "triangle", "diamond"];
const DASHES = [[], [7, 3], [2, 2], [8, 3, 2, 3], [12, 4]];
/** The angles of hatching, in eighths of a turn. The first bar is plain, and the second five have broad stripes. */
const HATCHES = [undefined, 1, -1, 0, 2];
const CROSS = "path://M0 2L2 0L6 4L10 0L12 2L8 6L12 10L10 12L6 8L2 12L0 10L4 6Z";

export const INK = "#1b1f24";
export const FAINT_INK = "#555e68";
export const FONT = "Helvetica, Arial, sans-serif";
export const FONT_SIZE = 12;
/** ECharts would take the height of a line from the width of a Chinese letter, which not every machine has. */
export const TEXT = { color: INK, fontSize: FONT_SIZE, lineHeight: 13 };

function cycle<Item>(items: readonly Item[], index: number): Item {
  return items[index % items.length] as Item;
}

export function lineLook(style: number) {
  const color = cycle(COLOURS, style);
  const shape = cycle(SHAPES, style);
  const dash = cycle(DASHES, style);
  const isHollow = Math.floor(style / SHAPES.length) % 2 === 1;
  return {
    symbol: shape,
    size: shape === "circle" || shape === "rect" ? 6 : 8,
    itemStyle: { color: isHollow ? "#fff" : color, borderColor: color, borderWidth: 1.2 },
    lineStyle: { color, width: 1.6, type: dash.length === 0 ? ("solid" as const) : dash },
  };
}

export function barLook(style: number) {
  const color = cycle(COLOURS, style);
  const angle = cycle(HATCHES, style);
  const isBroad = Math.floor(style / HATCHES.length) % 2 === 1;
  const outlined = { color, borderColor: INK, borderWidth: 0.5 };
  if (angle === undefined && !isBroad) return outlined;
  const pattern =
    angle === undefined
      ? { dashArrayX: [2, 3], dashArrayY: [2, 3] }
      : { dashArrayX: [1, 0], dashArrayY: isBroad ? [4, 3] : [1, 4], rotation: (angle * Math.PI) / 4 };
  return { ...outlined, decal: { color: "rgba(255,255,255,0.9)", ...pattern } };
}

/** A hollow cross, which shows on a bar as well as beside it. */
export function markLook(style?: number) {
  const borderColor = style === undefined ? INK : cycle(COLOURS, style);
  return {
    symbol: CROSS,
    symbolSize: 13,
    itemStyle: { color: "#fff", opacity: 1, borderColor, borderWidth: 1.5 },
  };
}
