// The flash of a few runs side by side, to be played and stepped through time.
import { formatCount, type Tree } from "@nandlab/config";
import { counted } from "@nandlab/report";
import { figureFileName, saveButtons } from "@nandlab/report/browser";
import type { Files, Film, Frame, Shot, StudyOutcome } from "../jobs.js";
import { drawingOf, hasPages, keyOf, type Look, MEASURES, type Measure, nounOf } from "./block-looks.js";
import { drawingSvg, frameCsv, paint, swatchSvg } from "./block-output.js";
import { button, element, errorLine, fill, row } from "./dom.js";
import { Runner } from "./runner.js";

const RUNS_ABREAST = 4;
const FRAMES = 200;
const ZOOM = 20;
const FRAME_MS = 120;

function total(values: Uint32Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function describe(film: Film, frame: Frame): string {
  const free = frame.streams.filter((stream) => stream < 0).length;
  const erases = total(frame.erases) - total((film.frames[0] as Frame).erases);
  const isSample = film.blocks.length < film.physicalBlocks;
  const blocks = `${isSample ? `${formatCount(film.blocks.length)} of ` : ""}${counted(film.physicalBlocks, nounOf(film).toLowerCase())}`;
  const size = film.blocksPerSuperblock > 1 ? ` of ${formatCount(film.blocksPerSuperblock)} blocks each` : "";
  const sample = film.sampleParts > 1 ? `A sample of one part in ${formatCount(film.sampleParts)}: ` : "";
  return `${sample}${blocks}${size}${hasPages(frame) ? `, ${formatCount(free)} free` : ""}. ${counted(erases, "erase")} since the first frame.`;
}

function wearOf(films: readonly Film[]): Look["wear"] {
  const erasesAt = (index: number): number[] =>
    films.flatMap(({ frames }) => [...(frames.at(index)?.erases ?? [])]);
  return { least: Math.min(...erasesAt(0)), most: Math.max(...erasesAt(-1)) };
}

export class Picture {
  readonly root = element("div");
  private readonly group = element("select", { onchange: () => void this.load() });
  private readonly measure = element(
    "select",
    { onchange: () => this.draw() },
    MEASURES.map((name) => element("option", {}, name)),
  );
  private readonly sorted = element("input", { type: "checkbox", onchange: () => this.draw() });
  private readonly slider = element("input", {
    type: "range",
    ariaLabel: "Time",
    max: "0",
    oninput: () => this.draw(),
  });
  private readonly play = button("Play", () => this.setPlaying(this.timer === undefined));
  private readonly zoom = button("Zoom in here", () => this.zoomIn());
  private readonly time = element("p");
  /** Its own, so that a study can run beside it. */
  private readonly runner = new Runner("Stop replaying");
  private readonly progress = row(this.runner.stopButton, this.runner.meter);
  private readonly lead = element("p", { className: "lead" });
  private readonly screens = element("div", { className: "films" });
  private readonly error = errorLine();
  private films: Film[] = [];
  /** The requests at each place of the slider. */
  private moments: number[] = [];
  private painters: (() => void)[] = [];
  private wear = wearOf([]);
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly runs: StudyOutcome["runs"],
    private readonly files: Files,
  ) {
    for (let first = 0; first < runs.length; first += RUNS_ABREAST)
      this.group.append(
        element("option", {}, `${first + 1} to ${Math.min(first + RUNS_ABREAST, runs.length)}`),
      );
    fill(
      this.root,
      this.lead,
      row(
        runs.length > RUNS_ABREAST && element("label", {}, "Runs ", this.group),
        element("label", {}, "Colour by ", this.measure),
        element("label", {}, this.sorted, " Sort the blocks"),
        this.zoom,
        button("Whole run", () => void this.load()),
      ),
      row(
        this.play,
        button("Step back", () => this.step(-1)),
        button("Step forward", () => this.step(1)),
        this.slider,
      ),
      this.time,
      this.progress,
      this.error,
      this.screens,
    );
  }

  setShown(isShown: boolean): void {
    this.root.hidden = !isShown;
    if (!isShown) this.setPlaying(false);
    else if (this.films.length === 0) void this.load();
  }

  close(): void {
    this.runner.stop();
  }

  private get moment(): number {
    return this.moments[this.slider.valueAsNumber] ?? 0;
  }

  private get look(): Look {
    return { measure: this.measure.value as Measure, isSorted: this.sorted.checked, wear: this.wear };
  }

  private get frameRequests(): number {
    return Math.max(1, ...this.films.map(({ step }) => step));
  }

  private zoomIn(): void {
    if (this.frameRequests === 1) return;
    const step = Math.ceil(this.frameRequests / ZOOM);
    const from = Math.max(0, Math.min(this.moment, (this.moments.at(-1) ?? 0) - step * (FRAMES - 1)));
    void this.load({ from, step, frames: FRAMES });
  }

  /** Replays the runs, since keeping every moment of every run would slow a study down. */
  private async load(closeUp?: Shot): Promise<void> {
    const runs = this.runs.slice(this.group.selectedIndex * RUNS_ABREAST).slice(0, RUNS_ABREAST);
    const requests = Math.max(...runs.map(({ result }) => result.trace.requests));
    const shot = closeUp ?? { from: 0, step: Math.ceil(requests / FRAMES) || 1 };
    this.setPlaying(false);
    this.error.textContent = "";
    this.time.textContent = "Replaying, to look at the blocks.";
    this.progress.hidden = false;
    try {
      const replays = runs.map(({ traces, result }) => ({ traces, config: result.config as Tree }));
      const films = await this.runner.run({
        job: "films",
        input: { runs: replays, shot },
        files: this.files,
      });
      if (films !== undefined)
        this.mount(
          films,
          runs.map(({ name }) => name),
        );
    } catch (error) {
      this.error.textContent = (error as Error).message;
    }
    this.progress.hidden = !this.runner.isBusy;
    this.draw();
  }

  private mount(films: Film[], names: readonly string[]): void {
    const moments = new Set(films.flatMap(({ frames }) => frames.map(({ requests }) => requests)));
    [this.films, this.wear] = [films, wearOf(films)];
    const square = films.some((film) => film.blocksPerSuperblock > 1)
      ? "On a drive of several dies or planes, each square is a superblock: one block of each plane, all filled and erased together."
      : "Each square is a block.";
    this.lead.textContent = `${square} Garbage collection (GC) copies its victim's valid pages before it erases it, so the emptier its victims, the less it writes.`;
    this.moments = [...moments].sort((one, other) => one - other);
    Object.assign(this.slider, { max: this.moments.length - 1, value: 0 });
    this.zoom.ariaDisabled = String(this.frameRequests === 1);
    if (!films.some(({ frames }) => frames.some(hasPages))) this.measure.value = "Wear";
    fill(this.screens);
    this.painters = films.map((film, index) => this.addScreen(film, names[index] as string));
  }

  /** Returns what paints it. */
  private addScreen(film: Film, name: string): () => void {
    const canvas = element("canvas", { role: "img" });
    const [caption, key] = [element("p"), element("div", { className: "row key" })];
    const frame = (): Frame =>
      film.frames.findLast(({ requests }) => requests <= this.moment) ?? (film.frames[0] as Frame);
    const title = (): string =>
      `${nounOf(film)}s by ${this.look.measure.toLowerCase()} after ${counted(frame().requests, "request")}`;
    const saves = saveButtons(
      `blocks ${name}`.trim(),
      () => figureFileName({ title: title(), subtitle: name }),
      {
        svg: () =>
          drawingSvg(
            drawingOf(film, frame(), this.look),
            [title(), ...name.split(" ").filter(Boolean)],
            keyOf(film, this.look),
          ),
        csv: () => frameCsv(film, frame()),
      },
    );
    this.screens.append(
      element("div", {}, name !== "" && element("h3", {}, name), canvas, caption, key, saves),
    );
    return () => {
      canvas.hidden = key.hidden = saves.hidden = this.look.measure !== "Wear" && !hasPages(frame());
      canvas.ariaLabel = `${title()} ${name}`.trim();
      caption.textContent = canvas.hidden
        ? "This FTL maps whole blocks, so only their wear can be shown."
        : describe(film, frame());
      paint(canvas, drawingOf(film, frame(), this.look));
      const entries = keyOf(film, this.look).map(([swatch, meaning]) =>
        element("span", { innerHTML: swatchSvg(swatch) }, meaning),
      );
      fill(key, entries);
    };
  }

  private draw(): void {
    if (this.films.length === 0) {
      this.time.textContent = "There is no picture yet. Press Whole run to make one.";
      return;
    }
    this.slider.ariaValueText = `After ${counted(this.moment, "request")}`;
    this.time.textContent = `${this.slider.ariaValueText}. A step is ${counted(this.frameRequests, "request")}.`;
    for (const painter of this.painters) painter();
  }

  private step(frames: number): void {
    this.slider.valueAsNumber += frames;
    this.draw();
  }

  private setPlaying(isPlaying: boolean): void {
    const isAtEnd = (): boolean => this.slider.value === this.slider.max;
    const advance = (): void => (isAtEnd() || !this.root.isConnected ? this.setPlaying(false) : this.step(1));
    clearInterval(this.timer);
    if (isPlaying && isAtEnd()) this.slider.value = "0";
    this.timer = isPlaying ? setInterval(advance, FRAME_MS) : undefined;
    this.play.textContent = isPlaying ? "Pause" : "Play";
  }
}
