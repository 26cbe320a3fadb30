import { policiesOf } from "@nandlab/config";
import type { Workload } from "./reference-workload.js";

/** A whole run of the command, and the program that it is measured against. */
export interface ReplayCase {
  name: string;
  workload: Workload;
  flags: string;
  yardstick: "mawk" | "gzip" | "node" | "generator";
  /** A file of benchmarks/jobs to run in place of the workload, and the arguments that generate the like. */
  jobs?: { file: string; generator: string };
}

const REFERENCE: Workload = { requests: 10_000_000, spanGib: 2 };

/** The example plugins, each with its layer and the built-in policy whose figures it gives. */
const PLUGINS = [
  ["gc", "oldest", "fifo"],
  ["placement", "survivors", "sepgc"],
  ["buffer", "largest", "fab"],
];

function onReference(name: string, flags: string, workload: Partial<Workload> = {}): ReplayCase {
  const changed = { ...REFERENCE, ...workload };
  const yardstick = changed.isGzipped ? "gzip" : "mawk";
  return {
    name,
    workload: changed,
    flags: `--set device.capacity=${changed.spanGib}GiB ${flags}`,
    yardstick,
  };
}

function ofJobs(file: string, flags: string, generator: string): ReplayCase {
  return {
    name: `job file ${file}`,
    workload: REFERENCE,
    flags,
    yardstick: "generator",
    jobs: { file, generator },
  };
}

/** The same load over 256 GiB, on a steady drive that is far larger than the processor's caches. */
function atFullSize(name: string, flags: string): ReplayCase {
  return onReference(`full size: ${name}`, `--set device.age=steady ${flags}`, { spanGib: 256 });
}

const FULL_DRIVE = "--set device.capacity=3.84TB --set device.overProvisioning=14.5%";

export const REPLAY_CASES: readonly ReplayCase[] = [
  atFullSize("default device, 3.84 TB", FULL_DRIVE),
  atFullSize("datacenter-tlc, 3.84 TB", `--preset datacenter-tlc ${FULL_DRIVE}`),
  atFullSize("p5520", "--preset p5520"),
  ...["dynamic", "none"].map((type) =>
    atFullSize(
      `980-pro, filled, SLC cache ${type}`,
      `--preset 980-pro --set device.capacity=1TB --set device.age=0 --set slcCache.type=${type}`,
    ),
  ),
  atFullSize("tpftl, 256 GiB", "--ftl tpftl --set ftl.mappingCache=8MiB"),
  atFullSize("dftl, 256 GiB", "--ftl dftl --set ftl.mappingCache=8MiB"),
  atFullSize("sepbit, 256 GiB", "--placement sepbit"),
  ...policiesOf("ftl").map(({ name, settings }) =>
    onReference(
      `ftl ${name}`,
      `--ftl ${name} ${"mappingCache" in settings ? "--set ftl.mappingCache=64KiB" : ""}`,
    ),
  ),
  ...["sepbit", "oracle"].map((name) => onReference(`placement ${name}`, `--placement ${name}`)),
  ...PLUGINS.flatMap(([layer, plugin, builtIn]) => [
    onReference(`${layer} ${builtIn}`, `--set ${layer}.type=${builtIn}`),
    onReference(
      `${layer} ${builtIn}, as a plugin`,
      `--plugin examples/plugins/${plugin}.mjs --set ${layer}.type=${plugin}`,
    ),
  ]),
  ...["lru", "sieve", "s3-fifo"].map((name) =>
    onReference(`cache ${name}`, `--buffer cache --set buffer.replacement=${name}`),
  ),
  onReference(
    "cache sieve, as a plugin",
    "--plugin examples/plugins/sieve.mjs --buffer cache --set buffer.replacement=my-sieve",
  ),
  onReference("stack adaptive dftl", "--ftl dftl --set partition.type=adaptive --set partition.dram=8MiB"),
  onReference("stack adaptive fast", "--ftl fast --set partition.type=adaptive --set partition.dram=8MiB"),
  onReference("stack hitstat over fast", "--ftl fast --buffer hitstat"),
  onReference("stack clash over direct", "--ftl direct --buffer clash"),
  onReference("stack cohesive over usb", "--host-cache cohesive --set link.type=usb"),
  onReference("drive multi-channel", "--preset multi-channel"),
  onReference("drive datacenter-tlc", "--preset datacenter-tlc --set device.capacity=64GiB"),
  onReference("page, verified", "--verify"),
  onReference(
    "page, steady on 64 GiB alone",
    "--set device.capacity=64GiB --set device.age=steady --set replay.limit=1",
  ),
  onReference("page, a tenth as long", "", { requests: 1_000_000 }),
  onReference("page, 64 GiB", "", { spanGib: 64 }),
  onReference("page, gzipped", "", { isGzipped: true }),
  { name: "page, automatic capacity", workload: REFERENCE, flags: "", yardstick: "mawk" },
  {
    name: "blkparse, automatic capacity",
    workload: { requests: 2_000_000, spanGib: 2, isBlkparse: true },
    flags: "",
    yardstick: "mawk",
  },
  ofJobs("writer.fio", "--set device.capacity=2GiB", "gen:uniform,requests=10000000,span=2GiB"),
  ofJobs(
    "readers.fio",
    "--preset datacenter-tlc --set device.capacity=16GiB",
    "gen:uniform,requests=10000000,span=16GiB,writeShare=0 --set replay.queueDepth=32",
  ),
  { name: "start-up", workload: { requests: 1000, spanGib: 2 }, flags: "", yardstick: "node" },
  {
    name: "start-up, 1 TiB",
    workload: { requests: 1000, spanGib: 1024 },
    flags: "--set device.capacity=1TiB",
    yardstick: "node",
  },
];
