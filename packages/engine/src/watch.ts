// What the engine tells of a run that is explained or drawn. See assembly/watch/.

/** The parts of a latency. docs/results.md defines them. */
export const PARTS = [
  "host",
  "link",
  "controller",
  "flash",
  "map",
  "behindHost",
  "behindMap",
  "behindGc",
  "cacheFull",
] as const;
/** A request's parts take this many numbers: `PARTS` in nanoseconds, and one more. */
export const PARTS_STRIDE = PARTS.length + 1;

/** A transfer takes the die's channel too. A cut is no work: the die's last program or erase stops at its time. */
export const STEPS = ["read", "transfer", "program", "erase", "suspension", "cut"] as const;

/**
 * Hears of each step as a die is booked for it, by its index in `STEPS` and `CAUSES`. That may be before or after it happens,
 * but a die's steps come in the order of time, except for a read that the in-order controller fits into a pause.
 * On one die with the in-order controller, a read or a program includes its transfer, and may stand for a batch of pages.
 */
export type DieObserver = (die: number, step: number, cause: number, startNs: number, endNs: number) => void;
