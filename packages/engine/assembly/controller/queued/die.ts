import { Task, TaskQueue } from "./tasks";

export const enum State {
  /** Its timer, if it has one, is for a program whose data is still on the link. */
  Idle,
  Sensing,
  /** Sending a read's data. */
  Sending,
  /** Taking in and programming data, or erasing. */
  Writing,
  Suspending,
  /** Doing its part of a wave, with no events of its own. `timerNs` is the end of the last operation booked. */
  InWave,
}

@unmanaged
export class Die {
  /** When its present state began. */
  sinceNs: f64;
  timerNs: f64;
  /** What the suspended operation still needs. */
  remainingNs: f64;
  /** Its operation cannot be suspended before this. */
  safeUntilNs: f64;
  /** When its present run of reads with priority must let other work in, or zero if it is in none. */
  yieldAtNs: f64;
  high: TaskQueue;
  middle: TaskQueue;
  others: TaskQueue;
  current: Task | null;
  suspended: Task | null;
  state: State;
  number: u32;
  channel: u32;
  /** Its operations of the running wave that are not yet booked, and the die behind it in its channel's line. */
  left: u32;
  nextInLine: Die | null;
}
