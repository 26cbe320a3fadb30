import type { Measured } from "./context.js";
import { ratio } from "./units.js";

/** What a figure grows with, and so how a sample's figure becomes the whole device's. */
export type Scale =
  /** The bytes written, or read. Work that both cause follows the writes. */
  | "writes"
  | "reads"
  /** The pages read and written together. */
  | "accesses"
  /** The number of requests of that kind. */
  | "writeRequests"
  | "readRequests"
  /** The device's size, as a cache's contents do. */
  | "device"
  /** Nothing: it is a ratio, a level or a count of moments. */
  | "none";

/** A member of a layer's result. Counters that no entry lists stay inside the engine. */
export interface Member {
  definition: string;
  /** With "whole", `of` is given the whole device's settings, flash and listed counters, which are scaled already. */
  scale: Scale | "whole";
  /** Without it, the member is the engine's counter of the same name, such as `ftl.hits`. */
  of?(run: Measured): number | null;
}

export function counted(scale: Scale, definition: string): Member {
  return { definition, scale };
}

export function computed(scale: Member["scale"], definition: string, of: Member["of"]): Member {
  return { definition, scale, of };
}

/** One counter over another. */
export function quotient(definition: string, dividend: string, divisor: string): Member {
  return computed("none", definition, (run) => ratio(run.count(dividend), run.count(divisor)));
}
