// Whether a trace may be sampled in fine extents. Pages that are written together tend to die together, which
// spares GC work, so a sample must not cut up a run of them.
import type { Resolved } from "@nandlab/config";
import { Op, type RequestBatch } from "@nandlab/engine";
import { Pacer, type SimulateOptions } from "../progress.js";
import type { RequestSource } from "../request-source.js";

const LONGEST_SCATTERED_PAGES = 2;
const MOST_RUN_SHARE = 0.1;
/** After so many requests, a trace that has too many runs is read no further. */
const HEAD_REQUESTS = 2 ** 16;
/** The sequential streams that can be followed at once. A prime, so that aligned offsets spread. */
const STREAMS = 31;

class Runs {
  private bytes = 0;
  private bytesInRuns = 0;
  /** Where recent writes ended, and the length of the run up to there. */
  private readonly ends = new Float64Array(STREAMS).fill(-1);
  private readonly lengths = new Float64Array(STREAMS);

  constructor(private readonly longestScattered: number) {}

  get areFew(): boolean {
    return this.bytesInRuns <= MOST_RUN_SHARE * this.bytes;
  }

  add(batch: RequestBatch): void {
    const { ends, lengths } = this;
    for (let index = 0; index < batch.count; index++) {
      if (batch.op(index) !== Op.write) continue;
      const [offset, length] = [batch.offset(index), batch.length(index)];
      const run = length + (ends[offset % STREAMS] === offset ? (lengths[offset % STREAMS] as number) : 0);
      ends[(offset + length) % STREAMS] = offset + length;
      lengths[(offset + length) % STREAMS] = run;
      this.bytes += length;
      if (run > this.longestScattered) this.bytesInRuns += length;
    }
  }
}

export async function isScattered(
  trace: RequestSource,
  settings: Resolved,
  options: SimulateOptions,
): Promise<boolean> {
  if (!(await trace.allowManyPassesHere())) return false;
  const runs = new Runs(LONGEST_SCATTERED_PAGES * settings.geometry.pageSize);
  const pacer = new Pacer("scan", trace, options);
  const pass = await trace.read();
  let hasRuns = false;
  for await (const batch of pass.batches) {
    if (!hasRuns) runs.add(batch);
    await pacer.advance(pass, batch.count);
    hasRuns ||= pacer.requests >= HEAD_REQUESTS && !runs.areFew;
    // What can be read only once is saved for the replay as it is read.
    if (hasRuns && !trace.hasPipe) break;
  }
  pacer.end();
  return runs.areFew;
}
