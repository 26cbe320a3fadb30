import {
  Catalog,
  GIB,
  KIB,
  LAYER_NAMES,
  type LayerName,
  MIB,
  PLUGIN_LAYERS,
  type Policy,
  policiesOf,
  Resolved,
  Selection,
} from "@nandlab/config";
import { Op, RequestBatch, SettingsError } from "@nandlab/engine";
import { Device } from "@nandlab/simulator";
import { Random } from "@nandlab/trace";
import type { MicroCase, Prepared } from "./case.js";

const PAGE_BYTES = 4 * KIB;
const REQUESTS_A_RUN = 16_384;
/** Runs take their requests from this many in turn, which is more than the largest cache holds. */
const REQUESTS = 2 ** 19;
const LOADS = ["hit", "miss", "sequential"] as const;
type Load = (typeof LOADS)[number];

/** The settings that size a cache: their value at 1 x, and the addresses that each unit of it covers. */
const BUDGETS: Record<string, { base: number; reachBytes: number }> = {
  "ftl.mappingCache": { base: 8 * KIB, reachBytes: PAGE_BYTES / 8 },
  "ftl.logBlocks": { base: 8, reachBytes: 64 * PAGE_BYTES },
  "buffer.size": { base: MIB, reachBytes: 1 },
  "partition.dram": { base: MIB, reachBytes: 0.5 },
  "hostCache.size": { base: 64 * KIB, reachBytes: 1 },
};

/** One-page requests, 70% of them writes. A hit-heavy load stays within half of what the cache covers. */
function makeRequests(load: Load, capacity: number, reachBytes: number): RequestBatch {
  const random = new Random(1);
  const pages = (load === "hit" ? reachBytes / 2 : capacity) / PAGE_BYTES;
  const batch = new RequestBatch(REQUESTS);
  for (let index = 0; index < REQUESTS; index++) {
    const isRead = load !== "sequential" && random.chance(0.3);
    const page = load === "sequential" ? index % pages : random.below(pages);
    batch.push(isRead ? Op.read : Op.write, 0, page * PAGE_BYTES, PAGE_BYTES);
  }
  return batch;
}

/** The settings over the first FTL that accepts them. */
function overAnyFtl(settings: Record<string, unknown>): Resolved {
  let refusal: unknown;
  for (const { name } of policiesOf("ftl")) {
    try {
      return Resolved.of(Selection.strict({ "ftl.type": name }, settings));
    } catch (error) {
      if (!(error instanceof SettingsError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}

async function prepare(settings: Record<string, unknown>, requests: RequestBatch): Promise<Prepared> {
  // Ageing uses up the spare space, so that GC runs from the first request.
  const { engine } = await Device.create(overAnyFtl({ ...settings, "device.age": 0.2 }));
  engine.specialize();
  let next = 0;
  const run = (): void => {
    for (let served = 0; served < REQUESTS_A_RUN; served += engine.replay()) {
      engine.requests.copyFrom(requests, next, engine.requests.capacity);
      next = (next + engine.requests.capacity) % REQUESTS;
    }
  };
  // One turn through the requests fills the cache, and touches the memory that they need.
  for (let served = 0; served < REQUESTS; served += REQUESTS_A_RUN) run();
  return { run, requests: REQUESTS_A_RUN, stateBytes: engine.stateBytes };
}

function casesOf(layer: LayerName, { name, settings }: Policy, replacement?: string): MicroCase[] {
  const key = Object.keys(settings)
    .map((own) => `${layer}.${own}`)
    .find((own) => own in BUDGETS);
  const { base, reachBytes } = BUDGETS[key ?? ""] ?? { base: MIB, reachBytes: 1 };
  return LOADS.flatMap((load) =>
    [2, 64].flatMap((gib) =>
      (key === undefined ? [1] : [1, 10, 100]).map((scale): MicroCase => {
        const chosen = {
          "device.capacity": gib * GIB,
          [`${layer}.type`]: name,
          [`${layer}.replacement`]: replacement,
          ...(key && { [key]: base * scale }),
        };
        return {
          name: `${replacement ? `eviction/${replacement}/${layer}` : `${layer}/${name}`}/${load}/${gib}GiB/${scale}x`,
          prepare: () => prepare(chosen, makeRequests(load, gib * GIB, base * scale * reachBytes)),
        };
      }),
    ),
  );
}

/** A policy that knows the future cannot take requests without end. */
function hasCases(layer: LayerName, { name }: Policy, replacement?: string): boolean {
  return name !== "none" && new Selection({ [layer]: { type: name, replacement } }).foresights.length === 0;
}

function evictionCases(layer: LayerName): MicroCase[] {
  const cache = policiesOf(layer).find(({ evicts }) => evicts) as Policy;
  return Catalog.builtIn
    .policiesOf("eviction")
    .flatMap(({ name }) => (hasCases(layer, cache, name) ? casesOf(layer, cache, name) : []));
}

/** Every policy of the catalog, over or under the defaults of the other layers. */
export const POLICY_CASES: readonly MicroCase[] = [
  ...LAYER_NAMES.flatMap((layer) =>
    policiesOf(layer).flatMap((policy) => (hasCases(layer, policy) ? casesOf(layer, policy) : [])),
  ),
  ...PLUGIN_LAYERS.eviction.sections.flatMap(evictionCases),
];
