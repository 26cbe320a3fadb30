// The stacks, devices and settings in which a policy is tried.
import { Catalog, type LayerName, PLUGIN_LAYERS, policiesOf, type Tree } from "@nandlab/config";
import type { TrialOptions } from "./conform.js";
import { accepted, atLeastSpare, GEOMETRIES, PACKED, type SmallDevice } from "./devices.js";

export interface Case {
  /** What it shares with its neighbours, such as "over ftl dftl", and its device's name. */
  group: string;
  geometry: string;
  device: SmallDevice;
  options: TrialOptions;
  /** The settings to run. It throws a SettingsError if the policy does not fit the device. */
  variants(): Tree[];
}

/** Each way of running the controller, for the packed device. */
export const CONTROLLERS: readonly Tree[] = [
  { type: "queued", writeCache: "256KiB", gc: "paced", suspend: true, writeUs: 5, readUs: 2 },
  { type: "queued", writeCache: "160KiB", readPriority: false },
  { type: "queued", gc: "paced" },
  { type: "queued", suspend: true },
  {
    type: "queued",
    gc: "paced",
    suspend: true,
    suspendShape: 2,
    maxHoldUs: 30,
    minRunUs: 40,
    maxCommands: 3,
    writeIntervalUs: 5,
    writeIntervalShape: 1,
  },
  { type: "in-order" },
];

/** Values that break the rules on purpose, as their docs say. */
const UNSAFE = new Set(["hostCache.padding=always"]);

/** The ways to set a policy that the suite tries: each word of each setting, and each limit just met. */
export function variantsOf(
  layer: LayerName,
  name: string,
  device: SmallDevice,
  base: Tree = {},
  catalog = Catalog.builtIn,
): Tree[] {
  const chosen = { ...base, [`${layer}.type`]: name };
  const context = atLeastSpare(chosen, device, 0, catalog);
  const settings = Object.entries(context.selection.policies[layer].settings).filter(
    ([key]) => !(`${layer}.${key}` in base),
  );
  const minimums = settings.flatMap(([key, { minimum }]): [string, number][] =>
    minimum && context.selection.settings.has(`${layer}.${key}`)
      ? [[`${layer}.${key}`, minimum.of(context)]]
      : [],
  );
  const scaled = (times: number): Tree => ({
    ...chosen,
    ...Object.fromEntries(minimums.map(([key, least]) => [key, times * least])),
  });
  const worded = settings.flatMap(([key, { choices, limits = [] }]) =>
    [...choices, ...limits]
      .filter((word) => word !== context.value(`${layer}.${key}`) && !UNSAFE.has(`${layer}.${key}=${word}`))
      .map((word) => ({ ...scaled(3), [`${layer}.${key}`]: word })),
  );
  return [chosen, ...(minimums.length > 0 ? [scaled(1), scaled(3)] : []), ...worded];
}

function stacksOf(layer: LayerName, name: string, device: SmallDevice, catalog: Catalog): Tree[] {
  return policiesOf("ftl").flatMap<Tree>(
    (ftl) => accepted({ "ftl.type": ftl.name, [`${layer}.type`]: name }, device, catalog) ?? [],
  );
}

/** For a policy of any layer but the FTL: each of its settings on each device, and then each FTL that takes it. */
export function casesOf(layer: LayerName, name: string, catalog = Catalog.builtIn): Case[] {
  const devices = Object.entries(GEOMETRIES);
  const inEachSetting = devices.map(([geometry, device]) => ({
    group: "in each of its settings",
    geometry,
    device,
    options: { catalog },
    variants: () => variantsOf(layer, name, device, stacksOf(layer, name, device, catalog)[0], catalog),
  }));
  const overEachFtl = stacksOf(layer, name, devices[0]?.[1] as SmallDevice, catalog).flatMap((stack) =>
    devices.map(([geometry, device], index) => ({
      group: `over ftl ${stack["ftl.type"]}`,
      geometry,
      device,
      options: { extraBlocks: 4 * (index % 2), seed: 3, catalog },
      variants(): Tree[] {
        const sizes = variantsOf(layer, name, device, stack, catalog).slice(0, 3);
        return [sizes[index % sizes.length] as Tree];
      },
    })),
  );
  return [...inEachSetting, ...overEachFtl];
}

/** On the packed device: under each controller, and from a steady state with wear levelling. */
export function packedCasesOf(layer: LayerName, name: string, catalog: Catalog): Case[] {
  const stacks = stacksOf(layer, name, PACKED, catalog);
  const aged = { "device.age": "steady", wearLeveling: { type: "static", threshold: 2 } };
  return [
    {
      group: "under each controller",
      geometry: "packed",
      device: PACKED,
      options: { seed: 4, catalog },
      variants: () =>
        CONTROLLERS.flatMap((controller, turn) =>
          stacks.length === 0 ? [] : { ...stacks[turn % stacks.length], controller },
        ),
    },
    {
      group: "aged, with wear levelling",
      geometry: "packed",
      device: { ...PACKED, fill: 0.77 },
      options: { extraBlocks: 3, catalog },
      variants: () => stacks.map((stack) => ({ ...stack, ...aged })),
    },
  ];
}

/** An eviction policy in each cache: at each setting, in caches that hold a fair part of the device, and resized. */
export function evictionCasesOf(name: string, catalog = Catalog.builtIn): Case[] {
  return PLUGIN_LAYERS.eviction.sections.flatMap((section) => {
    const cache = policiesOf(section).find(({ evicts }) => evicts)?.name as string;
    const chosen = { [`${section}.replacement`]: name };
    const [budget, keyBytes] = section === "ftl" ? ["ftl.mappingCache", 8] : ["buffer.size", undefined];
    const on = (group: string, variantsOn: (device: SmallDevice) => Tree[]): Case[] =>
      Object.entries(GEOMETRIES).map(([geometry, device]) => ({
        group: `in ${section} ${cache}, ${group}`,
        geometry,
        device,
        options: { catalog },
        variants: () => variantsOn(device),
      }));
    const holding = (keys: number, { pageSize = 0 }: SmallDevice): Tree => ({
      ...chosen,
      [`${section}.type`]: cache,
      [budget]: keys * (keyBytes ?? pageSize),
    });
    const shared = (type: string, { pageSize = 0 }: SmallDevice): Tree => ({
      ...chosen,
      "ftl.type": "dftl",
      [`${section}.type`]: cache,
      partition: {
        type,
        dram: 8 * pageSize,
        mappingShare: 0.01,
        ...(type === "adaptive" && { interval: 50 }),
      },
    });
    return [
      ...on("in each of its settings", (device) => [
        ...variantsOf(section, cache, device, chosen, catalog),
        holding(50, device),
      ]),
      ...on("under a partition", (device) =>
        ["static", "adaptive"].flatMap<Tree>((type) => accepted(shared(type, device), device, catalog) ?? []),
      ),
    ];
  });
}
