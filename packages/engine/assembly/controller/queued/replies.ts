import { RecordArray } from "../../collections/record-array";
import { Watch } from "../../watch/watch";
import { Controller, EndListener, MAX_IN_FLIGHT } from "../controller";
import { Lane } from "../lane";

@unmanaged
class Reply {
  delayNs: f64;
  transferNs: f64;
}

/** What a request still takes once the flash is done with it: a fixed time, and its data's way over the link. */
@final
export class Replies extends EndListener {
  /** For the request that is being served. */
  delayNs: f64 = 0;
  transferNs: f64 = 0;
  owner: Controller | null = null;
  watch: Watch | null = null;
  private readonly waiting: RecordArray<Reply> = RecordArray.create<Reply>(MAX_IN_FLIGHT);
  private readonly link: Lane = new Lane();

  /** Sends the present request's reply, and returns when it has arrived. */
  @inline send(doneNs: f64): f64 {
    return this.transferNs === 0
      ? doneNs + this.delayNs
      : this.link.book(doneNs + this.delayNs, this.transferNs);
  }

  /** Keeps the present request's reply for `onEnd`. */
  @inline keep(request: u32): void {
    this.waiting[request].delayNs = this.delayNs;
    this.waiting[request].transferNs = this.transferNs;
  }

  onEnd(request: u32, doneNs: f64): void {
    const reply = this.waiting[request];
    const endNs = this.link.book(doneNs + reply.delayNs, reply.transferNs);
    const watch = this.watch;
    if (watch !== null) watch.onEnd(request, watch.ended[request], reply.delayNs, endNs);
    ((this.owner as Controller).listener as EndListener).onEnd(request, endNs);
  }
}
