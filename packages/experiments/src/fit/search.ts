// Refines the closed forms by simulation. Unknowns and figures are compared as logarithms.
import { SettingsError } from "@nandlab/engine";
import { allowed, type Drive } from "./drive.js";
import { bestStep, deviations, pull, type Row } from "./least-squares.js";
import {
  type Flow,
  isRandomWrite,
  isStalled,
  isWrite,
  LIMITS,
  type Load,
  loneFlowsOf,
  METRICS,
  type Metric,
} from "./load.js";
import { isFlooded, type Key, OPTIONAL_RULES, UNKNOWNS, type Unknown, type Values } from "./unknowns.js";

/** One figure to meet. */
export interface Target {
  load: Load;
  flow: Flow;
  metric: Metric;
  measured: number;
}

/** The figures of these loads on the drive with these values. */
export type Simulate = (values: Values, loads: readonly Load[]) => Promise<Map<Target, number>>;

/** The error that is usual for each kind of figure, by which they are weighed. */
const TOLERANCE: Record<Metric, number> = { iops: 0.03, meanUs: 0.05, p99Us: 0.1 };
/** Past this error a figure's pull weakens (Cauchy's loss), so that what the model lacks does not bend the rest. */
const OUTLIER = 0.25;
export const MOST_ROUNDS = 4;
/** Steps taken on one set of slopes, which cost a run for each unknown. */
const STEPS_PER_ROUND = 4;
/** No step goes further than so many of an unknown's trial steps. */
const REACH = 8;
/** A gain that is smaller than the runs' noise. */
const LEAST_GAIN = 0.05;

export function targetsOf(load: Load): Target[] {
  return load.flows.flatMap((flow) =>
    METRICS.flatMap((metric) => {
      const measured = flow.figures[metric];
      return measured === undefined ? [] : [{ load, flow, metric, measured }];
    }),
  );
}

export const isWriteTail = ({ flow, metric }: Target): boolean => isWrite(flow) && metric === "p99Us";

function toleranceOf(target: Target): number {
  const { load, flow, metric } = target;
  // At the limit, the mean says more of the host's queue than of the drive, and the model's tail is too short.
  // A stall is no better a guide to the drive's times.
  if (metric !== "iops" && (isFlooded(load) || isStalled(load)))
    return TOLERANCE[metric] * (metric === "p99Us" ? 20 : 4);
  // Every steady figure rests on this limit, and a run shows it with little noise.
  if (metric === "iops" && loneFlowsOf([load], LIMITS.randomWrite).includes(flow)) return TOLERANCE.iops / 3;
  // Real drives stall writes below their limit. The fit must not lower the limit to copy that.
  const mayStall = isWriteTail(target) || (isRandomWrite(flow) && flow.isPaced);
  return TOLERANCE[metric] * (mayStall ? 3 : 1);
}

/** A step may lead to a drive that cannot run, as with too few spare blocks. It then has no figures. */
export function unlessRefused(error: unknown): undefined {
  if (!(error instanceof SettingsError)) throw error;
}

interface Point {
  /** Where the unknowns are expected, as far as the figures say nothing. */
  prior: Values;
  values: Values;
  errors: ReadonlyMap<Target, number>;
  cost: number;
}

export class Search {
  private point!: Point;
  private slopes = new Map<Target, number[]>();

  constructor(
    private readonly drive: Drive,
    private readonly loads: readonly Load[],
    private readonly simulate: Simulate,
  ) {}

  async run(onRound: (round: number) => void): Promise<Values> {
    this.point = await this.visit(this.drive.start, this.drive.start);
    for (let round = 0; round < MOST_ROUNDS && this.drive.free.length > 0; round++) {
      onRound(round);
      const before = this.point.cost;
      if (round < 2) await this.switchRules();
      await this.measureSlopes();
      await this.descend();
      if (before - this.point.cost < 2 * LEAST_GAIN * before + 1 || this.point.cost < 1) break;
    }
    return this.point.values;
  }

  /** The free unknowns that the figures leave open by more than a factor of 2, or whose doubt they do not halve. */
  get loose(): Key[] {
    const spreads = deviations(this.rows(this.point.prior));
    return this.drive.free.filter(
      (key, index) =>
        (spreads[index] as number) > Math.min(Math.LN2, UNKNOWNS[key].doubt / 2) &&
        this.point.values[key] !== (UNKNOWNS[key] as Unknown).off,
    );
  }

  /** The fit as it would be without a load: one step from here, with the closed forms of the others. */
  without(load: Load): Values {
    const others = this.loads.filter((one) => one !== load);
    const start = this.drive.startFrom(others);
    for (const key of OPTIONAL_RULES.flat()) start[key] = this.point.prior[key];
    return this.stepped(this.rows(start, load));
  }

  private async errorsAt(values: Values, loads: readonly Load[]): Promise<Map<Target, number>> {
    const figures = await this.simulate(values, loads);
    return new Map([...figures].map(([target, figure]) => [target, Math.log(figure / target.measured)]));
  }

  private async visit(values: Values, prior = this.point.prior): Promise<Point> {
    const errors = await this.errorsAt(values, this.loads);
    let cost = 0;
    for (const [target, error] of errors)
      cost += (OUTLIER / toleranceOf(target)) ** 2 * Math.log1p((error / OUTLIER) ** 2);
    for (const key of this.drive.free)
      cost += (Math.log(values[key] / prior[key]) / UNKNOWNS[key].doubt) ** 2;
    return { prior, values, errors, cost };
  }

  /** A rule that was turned off is tried again, as that may only have made up for a time that was still wrong. */
  private async switchRules(): Promise<void> {
    for (const keys of OPTIONAL_RULES) {
      const { values, prior, cost } = this.point;
      if (keys.some((key) => !this.drive.free.includes(key))) continue;
      const isOff = keys.every((key) => prior[key] === UNKNOWNS[key].off);
      const other = Object.fromEntries(
        keys.map((key) => [key, isOff ? this.drive.start[key] : UNKNOWNS[key].off]),
      );
      const next = await this.visit({ ...values, ...other }, { ...prior, ...other });
      if (next.cost < (1 - LEAST_GAIN) * cost) this.point = next;
    }
  }

  private async measureSlopes(): Promise<void> {
    const { values, errors } = this.point;
    const columns = await Promise.all(
      this.drive.free.map(async (key) => {
        const { step, moves } = UNKNOWNS[key];
        const value = values[key];
        // A limit shows as it is lowered. A whole number may need a longer step, or the other way.
        const other = [value / Math.exp(step), value - 1, value * Math.exp(step), value + 1]
          .map((one) => allowed(key, one))
          .find((one) => one !== value) as number;
        const moved = await this.errorsAt({ ...values, [key]: other }, this.loads.filter(moves)).catch(
          unlessRefused,
        );
        return (target: Target, error: number) =>
          ((moved?.get(target) ?? error) - error) / Math.log(other / value);
      }),
    );
    this.slopes = new Map(
      [...errors].map(([target, error]) => [target, columns.map((slopeOf) => slopeOf(target, error))]),
    );
  }

  private async descend(): Promise<void> {
    const { free } = this.drive;
    let damping = 0.1;
    for (let count = 0; count < STEPS_PER_ROUND; count++) {
      const brakes = free.map((key, index) =>
        pull(free.length, index, 0, UNKNOWNS[key].step / Math.sqrt(damping)),
      );
      const next = await this.visit(this.stepped([...this.rows(this.point.prior), ...brakes])).catch(
        unlessRefused,
      );
      const gain = 1 - (next?.cost ?? Infinity) / this.point.cost;
      if (next !== undefined && gain > 0) this.point = next;
      else damping *= 10;
      if (gain >= 0 && gain < LEAST_GAIN) return;
    }
  }

  private rows(start: Values, leftOut?: Load): Row[] {
    const { free } = this.drive;
    const figures = [...this.point.errors]
      .filter(([{ load }]) => load !== leftOut)
      .map(([target, error]) => ({
        error,
        slopes: this.slopes.get(target) ?? [],
        weight: toleranceOf(target) ** -2 / (1 + (error / OUTLIER) ** 2),
      }));
    const doubts = free.map((key, index) =>
      pull(free.length, index, Math.log(this.point.values[key] / start[key]), UNKNOWNS[key].doubt),
    );
    return [...doubts, ...figures];
  }

  private stepped(rows: readonly Row[]): Values {
    const { values } = this.point;
    const valueAfter = (step: number, key: Key): number => {
      const most = REACH * UNKNOWNS[key].step;
      return allowed(key, values[key] * Math.exp(Math.max(-most, Math.min(most, step))));
    };
    const steps = bestStep(rows, (step, index) => {
      const key = this.drive.free[index] as Key;
      return Math.log(valueAfter(step, key) / values[key]);
    });
    const moved = this.drive.free.map((key, index) => [
      key,
      allowed(key, values[key] * Math.exp(steps[index] as number)),
    ]);
    return { ...values, ...Object.fromEntries(moved) };
  }
}
