// The loads on which timing is compared with MQSim's.
import { join } from "node:path";
import { OP_NAMES } from "@nandlab/engine";
import { createSimulator } from "@nandlab/simulator";
import { Random, Trace } from "@nandlab/trace";

const SPAN = 8 * 2 ** 30;
const PAGE = 8192;
const DIES = 64;

/** @typedef {import("@nandlab/simulator").Request} Request */

/**
 * Random pages, at random times. Writes take the dies in turn, as MQSim places them by address and we do not.
 * @param {number} readShare
 * @returns {Generator<Request>}
 */
export function* randomPages(readShare, perSecond = 1000, count = 60_000) {
  const random = new Random(1);
  for (let [index, writes, timeUs] = [0, 0, 0]; index < count; index++) {
    timeUs -= (Math.log((1 + random.below(2 ** 30)) / 2 ** 30) * 1e6) / perSecond;
    const row = random.below(SPAN / PAGE / DIES);
    const isRead = random.chance(readShare);
    const die = isRead ? random.below(DIES) : writes++ % DIES;
    yield { op: isRead ? "read" : "write", offset: (row * DIES + die) * PAGE, length: PAGE, timeUs };
  }
}

/** @param {Request["op"]} op */
export function inOrder(op, length = 128 * 1024, count = 6000) {
  return Array.from({ length: count }, (_, index) => ({ op, offset: index * length, length, timeUs: 0 }));
}

/**
 * A trace of the folder NANDLAB_TRACES, with its addresses folded into the span, or undefined without that folder.
 * @param {string} file
 * @param {import("@nandlab/trace").ReadOptions} options
 * @param {number} marginBytes
 */
export async function realTrace(file, options, marginBytes) {
  if (process.env.NANDLAB_TRACES === undefined) return undefined;
  const trace = await Trace.open([join(process.env.NANDLAB_TRACES, file)], options);
  const requests = [];
  for await (const batch of (await trace.read()).batches) {
    for (let index = 0; index < batch.count; index++) {
      const [op, offset] = [OP_NAMES[batch.op(index)], batch.offset(index) % (SPAN - marginBytes)];
      requests.push({ op, offset, length: batch.length(index), timeUs: batch.timeNs(index) / 1000 });
    }
  }
  trace.close();
  return requests.filter(({ length }) => length > 0);
}

/**
 * @param {Iterable<Request>} requests
 * @param {{ age?: "steady", controller?: object, queueDepth?: number }} settings
 */
export async function onMqsimsDevice(requests, { age, controller, queueDepth }) {
  const ssd = await createSimulator({
    preset: "multi-channel",
    device: { capacity: "12GiB", overProvisioning: 0.3334, age },
    controller: { type: "queued", ...controller },
    replay: { queueDepth },
  });
  for (const request of requests) ssd.enqueue(request);
  return ssd.finish();
}
