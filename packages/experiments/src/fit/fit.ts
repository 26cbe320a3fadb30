// Fits a drive to the evidence, and measures what the fit is worth.
import type { Tree } from "@nandlab/config";
import { reviveError } from "@nandlab/engine";
import { Pool } from "../pool.js";
import { Drive, type Origin } from "./drive.js";
import type { Evidence } from "./evidence.js";
import { isSteady, type Load } from "./load.js";
import { lengthOf } from "./probe.js";
import { MOST_ROUNDS, Search, type Simulate, type Target, targetsOf, unlessRefused } from "./search.js";
import { isShownBy, KEYS, UNKNOWNS } from "./unknowns.js";

export interface FitOptions {
  /** Settings that the fit must not change. The later win. */
  held?: readonly Tree[];
  /** How many runs go at once. */
  jobs?: number;
  onProgress?(progress: { runs: number; fraction: number }): void;
}

export interface FittedFigure extends Target {
  fitted: number;
  /** What a fit that has not seen this figure's load gives. */
  leftOut?: number;
}

export interface Fit {
  evidence: Evidence;
  settings: { key: string; value: unknown; origin: Origin }[];
  figures: FittedFigure[];
  /** The settings that the input did not decide, each with what would. */
  undecided: { key: string; needs: string }[];
  runs: number;
}

/** The errors on fewer loads say little. */
const LEAST_TO_LEAVE_OUT = 3;
/** The search's time follows its loads, of which a steady one costs about as much as four others. */
const MOST_LOADS = 40;
const STEADY_COST = 4;
/** The figures that are reported come from runs so much longer than the search's. */
const LONGER = 3;

const NOT_MEASURABLE = {
  "device.capacity": "capacity in a data sheet, or --set device.capacity",
  "device.endurance": "driveWritesPerDay in a data sheet",
};

/** Whether it was measured, and the other loads decide all that it does. */
function isSpare(load: Load, loads: readonly Load[]): boolean {
  const others = loads.filter((one) => one !== load);
  return (
    !load.isFromSheet &&
    KEYS.every(
      (key) =>
        UNKNOWNS[key].isDecidedBy(others) === UNKNOWNS[key].isDecidedBy(loads) &&
        isShownBy(key, others) === isShownBy(key, loads),
    )
  );
}

/** Of too many loads, only every second or third spare one is searched on. */
function searchedOf(loads: readonly Load[]): Load[] {
  const cost = loads.reduce((sum, load) => sum + (isSteady(load) ? STEADY_COST : 1), 0);
  const stride = Math.ceil(cost / MOST_LOADS);
  let kept = [...loads];
  for (const [index, load] of loads.entries()) {
    if (index % stride !== 0 && isSpare(load, kept)) kept = kept.filter((one) => one !== load);
  }
  return kept;
}

export function fit(evidence: Evidence, { held = [], jobs, onProgress }: FitOptions = {}): Promise<Fit> {
  const searched = searchedOf(evidence.loads.filter((load) => !load.isInCache));
  const drive = new Drive(searched, evidence.sheet, held);
  const targets = new Map(evidence.loads.map((load) => [load, targetsOf(load)]));
  let [asked, runs, round, roundStart] = [0, 0, 0, 0];
  const startRound = (next: number): void => {
    [round, roundStart] = [next, runs];
  };

  const simulator =
    (pool: Pool, scale: number): Simulate =>
    async (values, loads) => {
      asked += loads.length;
      const figures = loads.map(async (load) => {
        const length = lengthOf(load, drive.cacheBytes(drive.start), scale, evidence.sheet.slcCache);
        const settings = load.isInCache ? drive.settingsOf(values) : drive.pastCache(values);
        const outcome = await pool.probe({ load, settings, ...length });
        if (outcome.error) throw reviveError(outcome.error);
        runs++;
        onProgress?.({
          runs,
          fraction: (round + (runs - roundStart) / (asked - roundStart)) / (MOST_ROUNDS + 1),
        });
        return (targets.get(load) as Target[]).map((target): [Target, number] => {
          return [target, outcome.value[load.flows.indexOf(target.flow)]?.[target.metric] as number];
        });
      });
      return new Map((await Promise.all(figures)).flat());
    };

  return Pool.using(jobs, async (pool) => {
    const search = new Search(drive, searched, simulator(pool, 1));
    const values = await search.run(startRound);
    startRound(MOST_ROUNDS);
    const spare = searched.filter((load) => isSpare(load, searched));
    const simulate = simulator(pool, LONGER);
    const [fitted, ...predicted] = await Promise.all([
      simulate(values, evidence.loads),
      ...(spare.length < LEAST_TO_LEAVE_OUT ? [] : spare).map((load) =>
        simulate(search.without(load), [load]).catch(unlessRefused),
      ),
    ]);
    const leftOut = new Map(predicted.flatMap((figures) => [...(figures ?? [])]));
    const unseen = KEYS.filter(
      (key) => drive.isOpen(key) && !UNKNOWNS[key].isDecidedBy(searched) && !drive.ofCache.includes(key),
    );
    return {
      evidence,
      settings: Object.entries(drive.settingsOf(values)).map(([key, value]) => ({
        key,
        value,
        origin: drive.originOf(key),
      })),
      figures: [...fitted].map(([target, figure]) => ({
        ...target,
        fitted: figure,
        leftOut: searched.includes(target.load) || target.load.isInCache ? leftOut.get(target) : figure,
      })),
      undecided: [
        ...Object.entries(NOT_MEASURABLE).flatMap(([key, needs]) =>
          drive.originOf(key) === "assumed" ? [{ key, needs }] : [],
        ),
        ...unseen.map((key) => ({ key, needs: UNKNOWNS[key].needs })),
        ...search.loose
          .filter((key) => !unseen.includes(key))
          .map((key) => ({ key, needs: `more loads, such as ${UNKNOWNS[key].needs}` })),
      ],
      runs,
    };
  });
}
