import { Request } from "./request";

/** A host that sends requests as others end, and not by a trace's clock. */
export abstract class Pace {
  /** When the next request arrives, or Infinity if none can yet. It lets the controller run as far as it must to know. */
  abstract nextArrivalNs(request: Request): f64;

  /** That request is sent. */
  abstract onArrival(): void;

  abstract onEnd(request: Request, endNs: f64): void;
}
