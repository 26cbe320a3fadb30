// Replays a run again, and looks at its blocks as it goes.
import { Selection } from "@nandlab/config";
import { type Device, runTraces } from "@nandlab/simulator";
import type { Film, Jobs, Shot, Status } from "../jobs.js";

const MOST_BLOCKS = 4096;
const MOST_FRAMES = 256;

function streamsOf({ engine, settings }: Device): Film["streams"] {
  const { placement, ftl } = settings.selection.policies;
  return [
    ...((placement.streamLabels ?? ftl.streamLabels)?.(settings) ?? [{ name: "data" }]),
    ...(engine.blocks.hasTranslationStream ? [{ name: "translation pages", colour: "#5b3a8e" }] : []),
    ...(settings.value("slcCache.size") ? [{ name: "SLC cache", colour: "#d6249f" }] : []),
  ];
}

class Camera {
  readonly film: Film;
  private requests = 0;

  constructor(
    private readonly device: Device,
    private readonly shot: Shot,
    private readonly onDone: () => void,
  ) {
    const { physicalBlocks, pagesPerSuperblock, blocksPerSuperblock } = device.simulated.geometry;
    const { sampleParts } = device.settings;
    const length = Math.min(physicalBlocks, MOST_BLOCKS);
    const blocks = Array.from({ length }, (_, at) => Math.floor((at * physicalBlocks) / length));
    this.film = {
      blocks,
      physicalBlocks,
      pagesPerBlock: pagesPerSuperblock,
      blocksPerSuperblock,
      streams: streamsOf(device),
      sampleParts,
      step: shot.step,
      frames: [],
    };
    this.onServed(0);
  }

  private get isDone(): boolean {
    return this.film.frames.length === this.shot.frames;
  }

  get mostAtOnce(): number {
    if (this.isDone) return Number.POSITIVE_INFINITY;
    return this.shot.from + this.film.frames.length * this.film.step - this.requests;
  }

  onServed(requests: number): void {
    const { film } = this;
    this.requests += requests;
    if (this.mostAtOnce > 0) return;
    this.shoot();
    if (this.isDone) this.onDone();
    if (film.frames.length <= MOST_FRAMES) return;
    film.frames = film.frames.filter((_, index) => index % 2 === 0);
    film.step *= 2;
  }

  /** Adds the run's last moment, unless the film ended before it. */
  finish(): Film {
    if (!this.isDone && this.film.frames.at(-1)?.requests !== this.requests) this.shoot();
    return this.film;
  }

  private shoot(): void {
    const { engine } = this.device;
    const { frames, blocks } = this.film;
    // Asking the policy for its next victim could change the run, so earlier frames learn it in hindsight.
    const victim = engine.blocks.takeFirstVictim();
    for (const frame of frames) frame.victim ??= victim;
    frames.push({ requests: this.requests, ...engine.blocks.statesOf(blocks) });
  }
}

export async function takeFilms(
  { runs, shot }: Jobs["films"]["input"],
  show: (status: Status) => void,
): Promise<Film[]> {
  const films: Film[] = [];
  for (const { traces, config } of runs) {
    const stopper = new AbortController();
    let camera: Camera | undefined;
    const watch = (device: Device): Camera => {
      camera = new Camera(device, shot, () => stopper.abort());
      return camera;
    };
    const text = `Replaying: run ${films.length + 1} of ${runs.length}`;
    await runTraces(traces, Selection.strict(config), {
      watch,
      signal: stopper.signal,
      onProgress: ({ phase, fraction }) =>
        show({
          text,
          fraction: (films.length + (phase === "replay" ? (fraction ?? 0) : 0)) / runs.length,
        }),
    }).catch((error) => {
      if (error !== stopper.signal.reason) throw error;
    });
    films.push((camera as Camera).finish());
  }
  return films;
}
