/** The traces that the page carries, by their path in the package. */
export const SAMPLES = new Map([
  ["traces/sqlite-oltp.csv.gz", "SQLite: 12,000 bank transfers on a 100 MiB database."],
  ["traces/ext4-build.csv.gz", "4,000 files written into a new 256 MiB ext4."],
  [
    "traces/fat32-copy.csv.gz",
    "720 small files copied into a new 512 MiB FAT32. hostCache.image takes its boot sector, traces/fat32-copy.boot.",
  ],
  [
    "examples/tenants.fio",
    "A job file of fio: a database's reads beside a backup's writes. It needs device.capacity, or a drive's preset such as p5520.",
  ],
]);

export const SAMPLE_PATHS = [...SAMPLES.keys(), "traces/fat32-copy.boot"];

/** Studies to start from, each with its address. */
export const EXAMPLES = [
  [
    "Why placement helps",
    "Hot and cold pages, mixed, kept apart, and sorted by knowing the future. Look at the flash.",
    "trace=gen:hot-cold,span=128MiB,requests=600000,hotSpace=0.1,hotRequests=0.9&placement.type=none,dac,oracle&gc.type=cost-benefit&replay.warmup=300000",
  ],
  [
    "What spare space buys",
    "Write amplification against over-provisioning, under two GC policies.",
    "trace=gen:uniform,span=128MiB,requests=200000&device.age=steady&gc.type=greedy,fifo&device.overProvisioning=0.07,0.15,0.28,0.5",
  ],
  [
    "Mapping caches",
    "Four demand-paged FTLs at four cache sizes.",
    "trace=traces/sqlite-oltp.csv.gz&ftl.type=dftl,cdftl,sftl,tpftl&ftl.mappingCache=16KiB,32KiB,64KiB,128KiB&device.age=steady&replay.queueDepth=1",
  ],
  [
    "Queue depth",
    "IOPS and latency of random reads on a data-centre drive.",
    "trace=gen:uniform,span=64GiB,requests=100000,writeShare=0&preset=datacenter-tlc&device.capacity=64GiB&replay.queueDepth=1,4,16,64,256",
  ],
  [
    "Three real drives",
    "Random reads on three drives at their full size, and what their latency is made of.",
    "trace=gen:uniform,span=800GB,requests=100000,writeShare=0&preset=p5520,pm9a3,cm7-r&replay.queueDepth=64&explain=true",
  ],
  [
    "A noisy neighbour",
    "A job file on a used drive: what a database's slowest reads wait for, beside a backup.",
    "trace=examples/tenants.fio&preset=p5520&device.capacity=32GiB&device.age=steady&replay.limit=6s&explain=true",
  ],
  [
    "The SLC cliff",
    "Sequential writes on a new, small 980 PRO slow down when its SLC cache is full. Look at the throughput over time.",
    "trace=gen:disksim,span=16GB,size=1MiB,requests=6000,sequential=1,local=0&preset=980-pro&device.capacity=16GB&device.fill=0&replay.queueDepth=8",
  ],
] as const;
