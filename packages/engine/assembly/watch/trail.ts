import { Cell } from "../collections/flat-array";
import { Cause, isGc } from "../nand/cause";

/** The parts of a latency, in the order of `PARTS` in src/watch.ts. */
export const enum Part {
  Host,
  Link,
  Controller,
  Flash,
  Map,
  BehindHost,
  BehindMap,
  BehindGc,
  CacheFull,
}

export const PARTS: u32 = 9;

/** What waiting behind another request's operation counts as. */
export function behindPartOf(cause: Cause): Part {
  if (cause === Cause.Translation) return Part.BehindMap;
  return isGc(cause) ? Part.BehindGc : Part.BehindHost;
}

/** A path through a request's work: how far it has come, and where its time went. SIMD makes `--explain` about 8% faster. */
@final
@unmanaged
export class Trail {
  /** One for each `Part`, in its order. */
  hostNs: f64;
  linkNs: f64;
  controllerNs: f64;
  flashNs: f64;
  mapNs: f64;
  behindHostNs: f64;
  behindMapNs: f64;
  behindGcNs: f64;
  cacheFullNs: f64;
  timeNs: f64;

  @inline get(part: Part): f64 {
    return changetype<Cell>(this).following(part).value;
  }

  @inline add(part: Part, lengthNs: f64): void {
    changetype<Cell>(this).following(part).add(lengthNs);
  }

  @inline start(timeNs: f64): void {
    for (let at: usize = 0; at < offsetof<Trail>(); at += 16)
      v128.store(changetype<usize>(this) + at, f64x2.splat(0));
    this.timeNs = timeNs;
  }

  /** The time up to this one, if the trail has not passed it, goes to one part. */
  @inline pass(part: Part, timeNs: f64): void {
    if (timeNs <= this.timeNs) return;
    this.add(part, timeNs - this.timeNs);
    this.timeNs = timeNs;
  }

  @inline copyFrom(other: Trail): void {
    for (let at: usize = 0; at < offsetof<Trail>(); at += 16)
      v128.store(changetype<usize>(this) + at, v128.load(changetype<usize>(other) + at));
  }

  /** Becomes the other, if that has come further. */
  @inline follow(other: Trail): void {
    if (other.timeNs > this.timeNs) this.copyFrom(other);
  }

  /** Adds the other's parts, and its `timeNs` too. */
  @inline addAll(other: Trail): void {
    for (let at: usize = 0; at < offsetof<Trail>(); at += 16) {
      const address = changetype<usize>(this) + at;
      v128.store(address, f64x2.add(v128.load(address), v128.load(changetype<usize>(other) + at)));
    }
  }
}
