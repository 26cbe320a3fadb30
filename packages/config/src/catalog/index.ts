import { type Layer, policy } from "../policy.js";
import { flag, whole } from "../setting.js";
import { clashBuffers } from "./clash.js";
import { controllers } from "./controllers.js";
import { demandFtls } from "./demand-ftls.js";
import { deviceSettings } from "./device.js";
import { gcPolicies } from "./gc.js";
import { groupBuffers } from "./group-buffers.js";
import { hostCaches } from "./host-caches.js";
import { hybridFtls } from "./hybrid-ftls.js";
import { leaFtl } from "./leaftl.js";
import { links } from "./links.js";
import { pageCache } from "./page-cache.js";
import { pageFtls } from "./page-ftl.js";
import { partitionPolicies } from "./partition.js";
import { placements } from "./placements.js";
import { replaySettings } from "./replay.js";
import { slcCaches } from "./slc-cache.js";
import { traceSettings } from "./trace.js";
import { wearLevelingPolicies } from "./wear-leveling.js";

const noBuffer = policy({ name: "none", summary: "Writes go straight to the FTL.", settings: {} });

/** The sections in which `type` chooses a policy. */
export const LAYERS = {
  ftl: {
    description: "Flash translation layer",
    policies: [...pageFtls, ...demandFtls, leaFtl, ...hybridFtls],
  },
  gc: { description: "Garbage collection's choice of victim", policies: gcPolicies },
  placement: { description: "Placement of data in streams", policies: placements },
  wearLeveling: { description: "Wear levelling", policies: wearLevelingPolicies },
  slcCache: { description: "SLC cache in the flash", policies: slcCaches },
  buffer: {
    description: "Write buffer or cache in the device",
    policies: [noBuffer, ...groupBuffers, ...clashBuffers, pageCache],
  },
  partition: { description: "Split of DRAM between the buffer and the map", policies: partitionPolicies },
  hostCache: { description: "Write cache in the host", policies: hostCaches },
  link: { description: "Link from the host to the device", policies: links },
  controller: { description: "Controller, which times the flash", policies: controllers },
} as const satisfies Record<string, Layer>;

export type LayerName = keyof typeof LAYERS;
export const LAYER_NAMES = Object.keys(LAYERS) as LayerName[];

/** The sections that always take the same settings. */
export const PLAIN_SECTIONS = { device: deviceSettings, trace: traceSettings, replay: replaySettings };

export const TOP_LEVEL = {
  seed: whole("Seeds every random choice.", { default: 1 }),
  explain: flag("Split each request's latency into its parts, such as the wait behind GC.", {
    default: false,
  }),
  verify: flag("Run the checked build, which follows every sector's data and enforces the flash rules.", {
    default: false,
  }),
};
