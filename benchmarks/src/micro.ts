// Policies, collections and formats on their own: npm run bench:micro -- [--json] [pattern...]
import { parseArgs } from "node:util";
import { formatSize } from "@nandlab/config";
import { alignColumns } from "@nandlab/report";
import { Bench } from "tinybench";
import { choose } from "./choose.js";
import type { MicroCase } from "./micro/case.js";
import { COLLECTION_CASES } from "./micro/collections.js";
import { FORMAT_CASES } from "./micro/formats.js";
import { POLICY_CASES } from "./micro/policies.js";

interface Measurement {
  name: string;
  /** The median of the runs. */
  nsPerRequest: number;
  marginPercent: number;
  stateBytes: number | null;
}

async function measure({ name, prepare }: MicroCase): Promise<Measurement> {
  const prepared = await prepare();
  // Each device has code of its own, which V8 optimizes during the warm-up.
  const bench = new Bench({ time: 100, iterations: 8, warmupTime: 200, warmupIterations: 2, throws: true });
  const [task] = await bench
    .add(name, prepared.run, { async: true })
    .run()
    .finally(() => prepared.close?.());
  if (task?.result.state !== "completed") throw new Error(`${name} did not complete.`);
  const { p50: medianMs, rme } = task.result.latency;
  const nsPerRequest = (medianMs * 1e6) / prepared.requests;
  return { name, nsPerRequest, marginPercent: rme, stateBytes: prepared.stateBytes ?? null };
}

const { values, positionals } = parseArgs({ options: { json: { type: "boolean" } }, allowPositionals: true });
const cases = choose([...POLICY_CASES, ...COLLECTION_CASES, ...FORMAT_CASES], positionals);
const measurements: Measurement[] = [];
for (const microCase of cases) {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${measurements.length + 1}/${cases.length} ${microCase.name}`);
  measurements.push(await measure(microCase));
}
if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
const rows = measurements.map(({ name, nsPerRequest, marginPercent, stateBytes }) => [
  name,
  nsPerRequest.toFixed(1),
  `${marginPercent.toFixed(1)}%`,
  stateBytes === null ? "-" : formatSize(stateBytes),
]);
const table = alignColumns([["case", "ns a request", "margin", "state"], ...rows]).join("\n");
console.log(values.json ? JSON.stringify(measurements, null, 2) : table);
