import type { Result } from "@nandlab/simulator";
import { NO_VALUE } from "./numbers.js";
import { settingValue, showSetting } from "./settings.js";

/**
 * A variant's values of the varied settings, by dotted name and as results hold them. A key that its policies
 * do not take is absent, and one that is left unset is null.
 */
export type Varied = Record<string, unknown>;

export interface ComparedRun {
  trace: string;
  varied: Varied;
  result: Result;
  /** The varied values of the variant that it is held against, on the same trace. */
  baseline?: Varied;
}

export const SEED = "seed";

export function withoutSeed({ [SEED]: _, ...others }: Varied): Varied {
  return others;
}

/** Whether the drive set the run's pace, and not the trace's clock. */
export function isClosedLoop({ config, jobs }: Result): boolean {
  return config.replay.queueDepth !== undefined || jobs !== undefined;
}

/** Whether the drive set the pace or could not keep it. A faster drive then wears out sooner. */
export function isAtDrivesPace(result: Result): boolean {
  return isClosedLoop(result) || result.warnings.some(({ code }) => code === "overloaded");
}

/** The values that ran, where the device or a preset derived or adjusted what was asked for. */
export function variedAsRun({ varied, result }: { varied: Varied; result?: Result }): Varied {
  const ran = (key: string): unknown => result && settingValue(result.config, key);
  return Object.fromEntries(Object.entries(varied).map(([key, asked]) => [key, ran(key) ?? asked]));
}

/** A varied value as a user would type it. */
export function showVaried(varied: Varied, key: string): string {
  const value = varied[key];
  if (value === undefined) return NO_VALUE;
  if (value === null) return "unset";
  return showSetting(key, value);
}

export function describeVaried(varied: Varied): string {
  return Object.keys(varied)
    .map((key) => `${key}=${showVaried(varied, key)}`)
    .join(" ");
}
