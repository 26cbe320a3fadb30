// How a frame of blocks looks: rectangles, which a canvas and a saved SVG both draw.
import { formatCount } from "@nandlab/config";
import { SERIES_COLOURS } from "@nandlab/report/browser";
import type { Film, Frame } from "../jobs.js";

export const MEASURES = ["Valid share", "Wear", "Stream"] as const;
export type Measure = (typeof MEASURES)[number];

export interface Look {
  measure: Measure;
  isSorted: boolean;
  /** Over all the films that are shown, so that their colours compare. */
  wear: { least: number; most: number };
}

export type Rectangle = [x: number, y: number, width: number, height: number, colour: string];

/** Each entry has the rectangles of one cell at the origin. */
export type Key = [swatch: Rectangle[], meaning: string][];

export interface Drawing {
  width: number;
  height: number;
  rectangles: Rectangle[];
}

export const BACKGROUND = "#ffffff";
const STALE = "#d5d9de";
const CELL = 10;
export const SIDE = CELL - 1;
const ASPECT = 1.6;
/** Five stops of viridis (Smith and van der Walt), whose lightness falls evenly, so that it reads in grey. */
const RAMP = ["#fde725", "#5ec962", "#21918c", "#3b528b", "#440154"];
/** From cold to hot. */
const HEAT = ["#1b4f9c", "#5fb4d9", "#f2c230", "#ee7b22", "#b2182b"];

/** The valid share at each stop. Most blocks of a drive are over half full, so most colours go to them. */
const SHARE_STOPS = [0, 0.5, 0.7, 0.85, 1];

function shareColour(share: number): string {
  const above = Math.max(
    1,
    SHARE_STOPS.findIndex((stop) => stop >= share),
  );
  const [from = 0, to = 1] = SHARE_STOPS.slice(above - 1);
  return ramp((above - 1 + (share - from) / (to - from)) / (RAMP.length - 1));
}

function ramp(share: number, stops = RAMP): string {
  const place = Math.min(share, 1) * (stops.length - 1);
  const channels = [1, 3, 5].map((at) => {
    const [from = 0, to = 0] = [Math.floor(place), Math.ceil(place)].map((stop) =>
      Number.parseInt((stops[stop] as string).slice(at, at + 2), 16),
    );
    return Math.round(from + (to - from) * (place % 1));
  });
  return `rgb(${channels})`;
}

/** Hot is red and cold is blue, whichever way a placement numbers its streams. */
function streamColour({ streams }: Film, stream: number): string {
  const { heat, colour = SERIES_COLOURS[stream % SERIES_COLOURS.length] as string } = streams[stream] ?? {};
  return heat === undefined ? colour : ramp(heat, HEAT);
}

export function streamName({ streams }: Film, stream: number): string {
  const { name, heat } = streams[stream] as Film["streams"][number];
  return `${name}${heat === 1 ? " (hottest)" : heat === 0 ? " (coldest)" : ""}`;
}

/** Hot streams first, and then the others by number. */
function streamRank({ streams }: Film, stream: number): number {
  const heat = streams[stream]?.heat;
  return heat === undefined ? stream : -heat * streams.length;
}

export function nounOf({ blocksPerSuperblock }: Film): string {
  return blocksPerSuperblock > 1 ? "Superblock" : "Block";
}

/** Black and white together show on any colour. */
const MARKS = {
  open: [
    [2, 2, 5, 5, BACKGROUND],
    [3, 3, 3, 3, "#000000"],
  ],
  victim: [
    [2.5, 0, 4, SIDE, BACKGROUND],
    [0, 2.5, SIDE, 4, BACKGROUND],
    [3.5, 0, 2, SIDE, "#000000"],
    [0, 3.5, SIDE, 2, "#000000"],
  ],
} satisfies Record<string, Rectangle[]>;

/** A later victim is not one yet while it is free or open. */
export function roleOf({ blocks }: Film, frame: Frame, at: number): keyof typeof MARKS | undefined {
  if (frame.open[at]) return "open";
  return blocks[at] === frame.victim && frame.streams[at] !== -1 ? "victim" : undefined;
}

function filled(colour: string): Rectangle[] {
  return [[0, 0, SIDE, SIDE, colour]];
}

/** Whether the FTL keeps valid pages and streams. One that maps blocks does not. */
export function hasPages({ validPages }: Frame): boolean {
  return validPages[0] !== -1;
}

export function drawingOf(film: Film, frame: Frame, { measure, wear, isSorted }: Look): Drawing {
  const cells = film.blocks.map((_, at) => ({
    share: (frame.validPages[at] as number) / film.pagesPerBlock,
    stream: frame.streams[at] as number,
    erases: frame.erases[at] as number,
    role: roleOf(film, frame, at),
  }));
  type Cell = (typeof cells)[number];
  const rank = ({ share, stream, erases }: Cell): number => {
    if (measure === "Wear") return -erases;
    if (stream < 0) return Number.MAX_SAFE_INTEGER;
    return (measure === "Stream" ? 2 * streamRank(film, stream) : 0) - share;
  };
  const body = ({ share, stream, erases }: Cell): Rectangle[] => {
    if (measure === "Wear") return filled(ramp((erases - wear.least) / (wear.most - wear.least || 1)));
    if (stream < 0) return [];
    if (measure === "Valid share") return filled(shareColour(share));
    const height = Math.round(100 * SIDE * share) / 100;
    return [...filled(STALE), [0, SIDE - height, SIDE, height, streamColour(film, stream)]];
  };
  if (isSorted) cells.sort((one, other) => rank(one) - rank(other));
  const columns = Math.ceil(Math.sqrt(cells.length * ASPECT));
  const rectangles = cells.flatMap((cell, at) => {
    const [left, top] = [1 + (at % columns) * CELL, 1 + Math.floor(at / columns) * CELL];
    const parts: Rectangle[] = [...body(cell), ...(cell.role ? MARKS[cell.role] : [])];
    return parts.map(([x, y, ...rest]): Rectangle => [left + x, top + y, ...rest]);
  });
  return { width: columns * CELL + 1, height: Math.ceil(cells.length / columns) * CELL + 1, rectangles };
}

function coloursOf(film: Film, { measure, wear }: Look): [colour: string, meaning: string][] {
  const free: [string, string] = [BACKGROUND, "Free"];
  if (measure === "Stream") {
    const streams = [...film.streams.keys()].sort(
      (one, other) => streamRank(film, one) - streamRank(film, other),
    );
    const entryOf = (stream: number): [string, string] => [
      streamColour(film, stream),
      `Stream ${stream}: ${streamName(film, stream)}`,
    ];
    return [...streams.map(entryOf), [STALE, "Not valid"], free];
  }
  if (measure === "Valid share")
    return [
      ...SHARE_STOPS.map((share): [string, string] => [shareColour(share), `${share * 100}% valid`]),
      free,
    ];
  const steps = Math.min(RAMP.length - 1, wear.most - wear.least);
  const stops = Array.from({ length: steps + 1 }, (_, step) => step / (steps || 1));
  return stops.map((share) => [
    ramp(share),
    `${formatCount(wear.least + share * (wear.most - wear.least))} erases`,
  ]);
}

export function keyOf(film: Film, look: Look): Key {
  const colours: Key = coloursOf(film, look).map(([colour, meaning]) => [filled(colour), meaning]);
  if (!hasPages(film.frames[0] as Frame)) return colours;
  return [
    ...colours,
    [[...filled(STALE), ...MARKS.open], "Open for writes"],
    [[...filled(STALE), ...MARKS.victim], "GC's next victim"],
  ];
}
