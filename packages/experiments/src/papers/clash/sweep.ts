import { GIB, KIB } from "@nandlab/config";
import type { Claim } from "@nandlab/report";
import type { Figure } from "@nandlab/report/html";
import type { Grid, Lab } from "../lab.js";
import { type Finding, inSection } from "../paper.js";
import { always, crossover, type Show } from "../rules.js";
import type { Imitation } from "../stand-in.js";
import { generated } from "../workloads.js";
import {
  figuresOf,
  type Metric,
  type Rivals,
  SYSTEMS,
  type System,
  seriesName,
  settingsOf,
  wins,
  withRoom,
} from "./systems.js";

export const PAGE_BYTES = 2 * KIB;
/** Table 1. A deviation of one page keeps 95% of local requests within the paper's two. */
const TABLE_1 = {
  span: GIB,
  requests: 60_000,
  writeShare: 0.8,
  gapUs: 200_000,
  size: 4 * PAGE_BYTES,
  sequential: 0,
  local: 0,
  distance: PAGE_BYTES,
  alignment: PAGE_BYTES,
};
type Change = Partial<typeof TABLE_1>;

export interface Bench extends Rivals {
  lab: Lab;
}

export function traceOf(change: Change): string {
  return generated("disksim", { ...TABLE_1, ...change });
}

/** Table 1's defaults. Its 1 GB is the address space, and not a footprint. */
export const STAND_IN: Imitation = {
  name: "Table 1",
  traces: [traceOf({})],
  paper: { requests: TABLE_1.requests, writeShare: TABLE_1.writeShare, meanBytes: TABLE_1.size },
  scale: 1,
};

/** The four systems along one axis of workloads, and the kinds of claim that the paper makes of them. */
export class Sweep {
  /** The crossovers that the paper states. */
  private readonly stated: { metric: Metric; rival: System; threshold: number }[] = [];

  private constructor(
    private readonly runs: Grid<number, System>,
    private readonly x: Figure["x"] & { values: number[] },
    private readonly show: Show,
  ) {}

  /** `scale` shrinks the device and the number of requests alike. */
  static async over(
    { lab, ...asked }: Bench,
    x: Sweep["x"],
    show: Show,
    change: (value: number) => Change,
    scale = 1,
  ): Promise<Sweep> {
    const scaled = { span: TABLE_1.span * scale, requests: TABLE_1.requests * scale };
    const runOf = (value: number, system: System, rivals: Rivals) => ({
      traces: [traceOf({ ...scaled, ...change(value) })],
      settings: settingsOf(system, scaled.span, rivals, scale),
    });
    const rivals = await withRoom(lab, asked, (all) => runOf(x.values[0] as number, "FAST", all));
    const runs = await lab.grid(x.values, SYSTEMS, (value, system) => runOf(value, system, rivals));
    return new Sweep(runs, x, show);
  }

  beatsAbove(threshold: number, metric: Metric, rival: System): Omit<Claim, "section"> {
    this.stated.push({ metric, rival, threshold });
    return {
      claim: `${this.x.name}: C-lash ${metric.better} than ${rival}`,
      ...crossover(threshold, this.x.values, wins(this.runs, metric, rival), this.show),
    };
  }

  /** From the value at index `first` on. */
  beatsAlways(metric: Metric, rival: System, first = 0): Omit<Claim, "section"> {
    return {
      claim: `${this.x.name}: C-lash ${metric.better} than ${rival}`,
      ...always(wins(this.runs, metric, rival).slice(first)),
    };
  }

  at(value: number, system: System, metric: Metric): number {
    return metric.of(this.runs.at(value, system));
  }

  along(system: System, metric: Metric): number[] {
    return this.runs.down(system, metric.of);
  }

  findings(section: string, figure: number, claims: Omit<Claim, "section">[]): Finding {
    const title = `against ${this.x.name.toLowerCase()}`;
    const subtitle = `The paper's Figure ${figure}. A mark on a rival's line is where the paper's C-lash overtakes it`;
    const marksOf = (drawn: Metric): Figure["marks"] =>
      this.stated
        .filter(({ metric }) => metric === drawn)
        .map(({ rival, threshold }) => ({
          series: seriesName(rival),
          x: threshold,
          y: this.interpolated(threshold, rival, drawn),
          yIs: "ours",
        }));
    return {
      claims: inSection(section, claims),
      figures: figuresOf(this.runs, { title, subtitle, kind: "line", x: this.x }, marksOf),
    };
  }

  private interpolated(value: number, system: System, metric: Metric): number {
    const { values } = this.x;
    const above = values.find((one) => one >= value) as number;
    const below = values.findLast((one) => one <= value) as number;
    const weight = above === below ? 0 : (value - below) / (above - below);
    return (1 - weight) * this.at(below, system, metric) + weight * this.at(above, system, metric);
  }
}
