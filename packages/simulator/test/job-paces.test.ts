import { Resolved, Selection } from "@nandlab/config";
import { jobParameters, Op } from "@nandlab/engine";
import { Device } from "@nandlab/simulator";
import { expect, test } from "vitest";

const PLAIN = { depth: 1, phase: 0, startNs: 0, rampNs: 0, runtimeNs: Infinity, thinkNs: 0 };

/** Each job reads so many pages, `gapNs` apart. Returns [job, arrival, latency] in microseconds. A read takes 25. */
async function run(jobs, type) {
  const settings = Resolved.of(Selection.strict({ "device.capacity": "64MiB", "controller.type": type }));
  const parameters = jobParameters(jobs.map(({ reads, gapNs, ...pace }) => ({ ...PLAIN, ...pace })));
  const { engine } = await Device.create(settings, undefined, { parameters });
  const [seen, sent] = [[], jobs.map(() => 0)];
  engine.observe((batch, outcomes) => {
    for (let at = 0; at < batch.count; at++)
      seen.push([batch.source(at), outcomes[2 * at] / 1000, outcomes[2 * at + 1] / 1000]);
  });
  for (engine.requests.count = 100; engine.replay() === 100 || engine.jobs.hungry !== undefined; ) {
    const job = engine.jobs.hungry;
    if (job === undefined) continue;
    const { batch } = engine.jobs;
    for (; sent[job] < jobs[job].reads && batch.count < 2; sent[job]++)
      batch.push(Op.read, sent[job] * (jobs[job].gapNs ?? 0), 0, 4096);
    engine.jobs.feed(batch);
  }
  engine.drain();
  return seen;
}

test.each(["in-order", "queued"])(
  "jobs keep their own depth, rate, pauses and phases under the %s controller",
  async (type) => {
    expect(await run([{ reads: 3, depth: 2 }], type)).toEqual([
      [0, 0, 25],
      [0, 0, 50],
      [0, 25, 50],
    ]);
    expect(
      await run(
        [
          { reads: 3, thinkNs: 5000 },
          { reads: 2, phase: 1, startNs: 15_000, gapNs: 100_000 },
        ],
        type,
      ),
    ).toEqual([
      [0, 0, 25],
      [0, 30, 25],
      [0, 60, 25],
      [1, 100, 25],
      [1, 200, 25],
    ]);
    expect(
      await run(
        [
          { reads: 9, runtimeNs: 60_000 },
          { reads: 1, startNs: 10_000 },
        ],
        type,
      ),
    ).toEqual([
      [0, 0, 25],
      [1, 10, 40],
      [0, 25, 50],
    ]);
  },
);
