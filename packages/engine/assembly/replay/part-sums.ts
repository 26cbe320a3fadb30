import { BUCKETS, indexOf } from "../collections/log-histogram";
import { RecordArray } from "../collections/record-array";
import { Op } from "../op";
import { Settings } from "../runtime/settings";
import { PARTS, Part, Trail } from "../watch/trail";
import { Outcome, Request } from "./request";

/** Sums the parts of the reads' and the writes' latencies, by how long each took. A sum's `timeNs` counts its requests. */
@final
export class PartSums {
  readonly sums: RecordArray<Trail> = RecordArray.create<Trail>(2 * BUCKETS);
  /** A write that such a buffer takes in waits for the flash only to make room. */
  private readonly isBuffered: bool =
    !Settings.is("buffer.type", "none") || Settings.is("ftl.type", "leaftl");

  constructor(readonly trails: RecordArray<Trail>) {}

  /** Completes the trails of some requests. What none of the other parts has was spent in the host. */
  complete(requests: RecordArray<Request>, outcomes: RecordArray<Outcome>, first: u32, end: u32): void {
    for (let index = first; index < end; index++) {
      const trail = this.trails[index];
      let restNs = outcomes[index].latencyNs;
      for (let part: u32 = 0; part < PARTS; part++) restNs -= trail.get(part);
      if (CHECKED) assert(restNs >= -0.5, "the parts of a latency are more than the whole");
      trail.add(Part.Host, restNs);
      trail.timeNs = 1;
      if (!this.isBuffered || requests[index].op !== Op.Write || requests[index].isForced) continue;
      trail.add(Part.CacheFull, trail.get(Part.Flash));
      trail.add(Part.Flash, -trail.get(Part.Flash));
    }
  }

  add(requests: RecordArray<Request>, outcomes: RecordArray<Outcome>, first: u32, end: u32): void {
    for (let index = first; index < end; index++) {
      if (requests[index].op >= u8(Op.Trim)) continue;
      this.sums[requests[index].op * BUCKETS + indexOf(outcomes[index].latencyNs)].addAll(this.trails[index]);
    }
  }
}
