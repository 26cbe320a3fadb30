import { table } from "../markdown.mjs";
import { Source, shown } from "./compared.mjs";
import { inOrder, onMqsimsDevice, randomPages, realTrace } from "./timing-loads.mjs";

/** @type {Record<string, [label: string, of: (result: import("@nandlab/simulator").Result) => number | null]>} */
const FIGURES = {
  iops: ["IOPS", (result) => result.throughput.iops],
  read: ["Mean read, us", (result) => result.latencyUs.read.mean],
  readP99: ["p99 read, us", (result) => result.latencyUs.read.p99],
  write: ["Mean write, us", (result) => result.latencyUs.write.mean],
};

/** @typedef {Iterable<import("@nandlab/simulator").Request> | undefined} Load */

/** @type {[name: string, load: () => Load | Promise<Load>, depth: number | undefined, mqsim: Record<string, number>][]} */
const LOADS = [
  ["Random reads", () => randomPages(1), 1, { iops: 10_011, read: 99.9, readP99: 99.9 }],
  [
    "Random reads, 50,000 a second",
    () => randomPages(1, 50_000),
    undefined,
    { iops: 49_999, read: 109, readP99: 206.4 },
  ],
  ["Sequential reads", () => inOrder("read"), 1, { iops: 8034, read: 124.5, readP99: 124.5 }],
  ["Sequential writes", () => inOrder("write"), 32, { iops: 5161, write: 6186 }],
  ["Mixed", () => randomPages(0.7), 8, { iops: 24_523, read: 132.8, readP99: 774.9, write: 777.2 }],
  ["Mixed", () => randomPages(0.7), 128, { iops: 178_488, read: 498.3, readP99: 1004 }],
  [
    "Mixed, 100,000 a second",
    () => randomPages(0.7, 100_000),
    undefined,
    { iops: 99_874, read: 276, readP99: 874.9, write: 788.1 },
  ],
  [
    "TPC-C trace",
    () => realTrace("disksim/mqsim_tpcc-small.trace", { format: "disksim", timeUnit: "ns" }, 2 ** 21),
    undefined,
    { iops: 49_873, read: 387, readP99: 870.8 },
  ],
  [
    "CloudPhysics trace",
    () => realTrace("cloudphysics/cloudPhysicsIO.vscsi", {}, 2 ** 22),
    undefined,
    { read: 128.4, readP99: 850.8, write: 1375 },
  ],
];

export async function mqsimValidation() {
  const source = new Source("MQSim", 0.1);
  const rows = [];
  for (const [name, load, queueDepth, reference] of LOADS) {
    const requests = await load();
    if (requests === undefined) continue;
    const result = await onMqsimsDevice(requests, { queueDepth });
    for (const [figure, theirs] of Object.entries(reference)) {
      const [label, of] = FIGURES[figure];
      rows.push([
        name,
        String(queueDepth ?? "open"),
        label,
        ...source.cells(`${name}, ${label}`, of(result), theirs),
      ]);
    }
  }
  const paragraphs = [
    "## Timing against MQSim",
    `The reference is MQSim (Tavakkol et al., FAST 2018), at commit 7ec40e3 with a closed loop and a latency log added, and
with one plane, an ideal map and no cache. Our device is \`--preset multi-channel\` at 12 GiB with a third more as spare
space, where GC does not start. Nothing is fitted.`,
    `Random requests are one page of 8 KiB within 8 GiB, and the mixed load is 70% reads. Sequential requests are 128 KiB.
The two traces have their addresses folded into 8 GiB. At depth "open", requests arrive on the load's own clock.`,
    ...table(["Load", "Depth", "Figure", "MQSim", "nandlab", "Error"], rows),
    source.verdict,
    `Figures that two habits of MQSim decide are left out. MQSim holds a command until its channel is idle, so its reads stop
at 70% of the channels' rate. It also places writes by their address, where nandlab appends them.`,
  ];
  return { paragraphs, failures: source.failures };
}

/** @type {[name: string, controller: object][]} */
const REMEDIES = [
  ["None", { readPriority: false }],
  ["Read priority", {}],
  ["Read priority and paced GC", { gc: "paced" }],
  ["Read priority, paced GC and suspension", { gc: "paced", suspend: true }],
];

export async function tailValidation() {
  const rows = [];
  for (const [name, controller] of REMEDIES) {
    const { latencyUs } = await onMqsimsDevice(randomPages(0.7, 10_000, 600_000), {
      age: "steady",
      controller,
    });
    rows.push([
      name,
      ...[latencyUs.read.mean, latencyUs.read.p99, latencyUs.write.p99].map(Number).map(shown),
    ]);
  }
  const paragraphs = [
    "## The controller's remedies for GC",
    `**No outside reference checks these figures.** MQSim crashed when its GC started, and a real drive's remedies cannot be turned off. The
table shows only that each of the controller's remedies does what it is for. The device is the one above, in steady
state, under 600,000 mixed requests at 10,000 a second.`,
    ...table(["Remedies", "Mean read, us", "p99 read, us", "p99 write, us"], rows),
  ];
  return { paragraphs, failures: [] };
}
