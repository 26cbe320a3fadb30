import type { RequestBatch } from "@nandlab/engine";
import { checkRoomForVolume } from "../../reading.js";
import { KIND_SHIFT, Kind } from "./event-kinds.js";

function bestStage(kinds = 0): Kind | undefined {
  const best = 31 - Math.clz32(kinds & -kinds);
  return best >= 0 && best <= Kind.complete ? (best as Kind) : undefined;
}

/** What is known so far of the devices of one capture. */
export class Devices {
  readonly names: string[] = [];
  /** How many devices have had their stage chosen. */
  choices = 0;
  private readonly ids = new Map<string, number>();
  /** For each device, a bit for each kind of event that it has. */
  private readonly kinds: number[] = [];
  /** The same for its events that move data. */
  private readonly transfers: number[] = [];
  /** For each device, those that it passes its I/O down to. */
  private readonly lower: number[][] = [];
  /** For each device, a bit for each kind of event that may still matter. */
  private readonly needed: number[] = [];

  idOf(name: string): number {
    let id = this.ids.get(name);
    if (id === undefined) {
      checkRoomForVolume(this.ids.size);
      id = this.names.push(name) - 1;
      this.ids.set(name, id);
      this.kinds.push(0);
      this.transfers.push(0);
      this.lower.push([]);
      this.needed.push(2 ** Kind.ignored - 1);
    }
    return id;
  }

  learn(events: RequestBatch): void {
    const { kinds, transfers } = this;
    for (let index = 0; index < events.count; index++) {
      const kind = events.op(index) >> KIND_SHIFT;
      const device = events.volume(index);
      if (kind === Kind.remap) this.link(events.length(index), device);
      else {
        kinds[device] = (kinds[device] as number) | (1 << kind);
        if (events.length(index) > 0) transfers[device] = (transfers[device] as number) | (1 << kind);
      }
    }
  }

  link(upper: number, device: number): void {
    const lower = this.lower[upper] as number[];
    if (upper !== device && !lower.includes(device)) lower.push(device);
  }

  /** A reader may leave out the events that are not needed. */
  needs(device: number, kind: Kind): boolean {
    return (((this.needed[device] as number) >> kind) & 1) === 1;
  }

  neededOf(device: number): number {
    return this.needed[device] as number;
  }

  /** Completions and requeues show which issues are repeats, and a remap may be from a device that is not yet known. */
  choose(device: number, stage: Kind): void {
    const replayed = stage === Kind.ignored ? 0 : (1 << stage) | (1 << Kind.complete) | (1 << Kind.requeue);
    this.needed[device] = replayed | (1 << Kind.remap);
    this.choices++;
  }

  /** The best stage at which the device moves data. A flush or a command decides only where none does. */
  stageOf(device: number): Kind | undefined {
    return bestStage(this.transfers[device]) ?? bestStage(this.kinds[device]);
  }

  issuesData(device: number): boolean {
    return bestStage(this.transfers[device]) === Kind.issue;
  }

  /** A device further down the stack whose own transfers are in the capture. */
  tracedBelow(device: number): number | undefined {
    const below = this.reachedFrom(device);
    return below.find(
      (other) => bestStage(this.transfers[other]) !== undefined && !this.reachedFrom(other).includes(device),
    );
  }

  /** Whether no later event can change which of the device's events are replayed. */
  isSettled(device: number): boolean {
    if (this.tracedBelow(device) !== undefined) return true;
    return this.issuesData(device) && this.lower[device]?.length === 0;
  }

  private reachedFrom(device: number): number[] {
    const reached = new Set(this.lower[device]);
    for (const other of reached) for (const next of this.lower[other] as number[]) reached.add(next);
    return [...reached];
  }
}
