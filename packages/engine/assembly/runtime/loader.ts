// The functions that the loader (src/engine.ts) provides. While requests succeed, a plain run calls none.

export declare function numberSetting(key: string): f64;
export declare function listSetting(key: string, index: u32): f64;
export declare function settingIs(key: string, value: string): bool;
/** Returns the cell of the counter with this name, which is new unless the name is known. */
export declare function counterCell(name: string, isGauge: bool): u32;
/** Reports a command on the link, in a run that logs them. */
export declare function commandSent(op: u32, timeNs: f64, offsetBytes: f64, lengthBytes: f64): void;
/** In a run that observes them: consecutive requests that have ended, and their outcomes. */
export declare function requestsMeasured(requests: usize, outcomes: usize, parts: usize, count: u32): void;
/** In a run that reports ends: the end of the request with this number, from 0, has become known. */
export declare function requestEnded(number: f64, endNs: f64, latencyNs: f64): void;
/** In a run that draws the dies: one of them has been booked for a `Step`. */
export declare function dieWorked(die: u32, step: u32, cause: u32, startNs: f64, endNs: f64): void;
/** For future.ts, from src/tapes.ts: whether this run records the future, or knows it. */
export declare function isRecording(): bool;
export declare function tapeChunks(tape: u32): u32;
/** Returns the length of the chunk. */
export declare function readTape(tape: u32, chunk: u32, into: usize): u32;
export declare function writeTape(tape: u32, chunk: u32, from: usize, length: u32): void;
/** Ends the run: the checked build saw wrong data or a broken flash rule. */
export declare function failVerification(message: string): void;
/** Ends the run: the settings ask for more than the engine can hold or do. */
export declare function failSettings(message: string, isFull: bool): void;
