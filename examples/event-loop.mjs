// Keeps 32 reads in flight, and never polls: node examples/event-loop.mjs
import { createSimulator } from "nandlab/core";

const [DEPTH, READS, PAGES] = [32, 20_000, 2 ** 18];
const ssd = await createSimulator({ preset: "datacenter-tlc", device: { capacity: PAGES * 4096 } });

let sent = 0;
function send(timeUs) {
  const page = (sent++ * 40_503) % PAGES;
  ssd.enqueue({ op: "read", offset: page * 4096, length: 4096, timeUs });
}

while (sent < DEPTH) send(0);
for (let nowUs = ssd.nextEventUs(); nowUs < Infinity; nowUs = ssd.nextEventUs()) {
  for (const { endUs } of ssd.advance(nowUs)) if (sent < READS) send(endUs);
}
console.log(`${Math.round(ssd.finish().throughput.iops)} IOPS`);
