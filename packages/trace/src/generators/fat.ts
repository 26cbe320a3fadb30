import { choice, formatCount, KIB, real, size, whole } from "@nandlab/config";
import { Op, SettingsError } from "@nandlab/engine";
import { CLUSTER_BYTES, CLUSTERS, ENTRIES_A_CLUSTER, FatVolume, type Write } from "./fat-volume.js";
import type { WorkloadGenerator } from "./generator.js";

/** An archive: chains of nested directories in the root, and files dealt out to their ends. */
interface Archive {
  chains: number;
  directories: number;
  files: number;
  /** The paper's "100 MB" is 100,000 KiB: it makes 5,000 files of five 4 KiB clusters. */
  bytes: number;
}

const CLASS_C_CHAINS = 1000;

/** The classes of Chang et al., section 5.2. */
const ARCHIVES = {
  A: (count: number): Archive => ({ chains: count, directories: 0, files: count, bytes: 100_000 * KIB }),
  B: (count: number): Archive => ({ chains: count, directories: count, files: 0, bytes: 0 }),
  C: (count: number): Archive => {
    const chains = Math.min(count, CLASS_C_CHAINS);
    return { chains, directories: count, files: chains, bytes: 10_000 * KIB };
  },
};

function* copy(
  volume: FatVolume,
  { chains, directories, files }: Archive,
  fileBytes: number,
): Generator<Write> {
  for (let chain = 0; chain < chains; chain++) {
    let parent = volume.root;
    for (let made = chain; made < directories; made += chains) parent = yield* volume.addDirectory(parent);
    for (let made = chain; made < files; made += chains) yield* volume.addFile(parent, fileBytes);
  }
}

export const fat: WorkloadGenerator = {
  name: "fat",
  summary: "An archive copied to a new 2 GB FAT32 volume, whose 4 KiB clusters start at 4 MiB.",
  settings: {
    class: choice(
      "A: files in the root. B: empty directories. C: 1,000 chains of directories, each ending in a file.",
      ["A", "B", "C"],
      { default: "A" },
    ),
    count: whole("How many files (A) or directories (B and C).", { default: 10_000, min: 1, max: 65_536 }),
    fileSize: size("The size of a file, if not an equal share of 100,000 KiB (A) or 10,000 KiB (C).", {}),
    folders: whole("For class A: deal the files out to so many directories in the root.", {
      default: 0,
      max: 65_536,
    }),
    form: choice(
      "How a directory entry is written. minimal: its sector, twice. paper: its whole cluster, four times for a " +
        "file, which gives the number of sectors that Chang et al. counted under Windows.",
      ["minimal", "paper"],
      { default: "minimal" },
    ),
    entryWrites: whole("How often a file's directory entry is written, if not as often as form says.", {
      min: 1,
      max: 100,
    }),
    gapUs: real("The time from one request to the next.", { default: 10_000 }),
  },
  start(values) {
    const archive = ARCHIVES[values.value("class") as keyof typeof ARCHIVES](values.number("count"));
    const folders = values.number("folders");
    if (folders > 0) {
      if (values.value("class") !== "A") throw new SettingsError("Only class A takes folders. Leave it out.");
      archive.chains = archive.directories = folders;
    }
    const { chains, directories, files } = archive;
    const given = values.value("fileSize") as number | undefined;
    const entryWrites = values.value("entryWrites") as number | undefined;
    if (files === 0 && (given ?? entryWrites) !== undefined)
      throw new SettingsError(
        `Class B has no files. Leave ${given === undefined ? "entryWrites" : "fileSize"} out.`,
      );
    const fileBytes = given ?? Math.ceil(archive.bytes / Math.max(1, files));
    const grownClusters = folders * Math.floor((Math.ceil(files / chains) + 1) / ENTRIES_A_CLUSTER);
    const clusters =
      Math.ceil(chains / ENTRIES_A_CLUSTER) +
      directories +
      grownClusters +
      files * Math.ceil(fileBytes / CLUSTER_BYTES);
    if (clusters > CLUSTERS) {
      throw new SettingsError(
        `The archive needs ${formatCount(clusters)} clusters, and the 2 GB volume has ${formatCount(CLUSTERS)}. ` +
          "Lower count or fileSize.",
      );
    }
    const volume = new FatVolume(values.value("form") === "paper", entryWrites);
    const writes = copy(volume, archive, fileBytes);
    const gapNs = values.number("gapUs") * 1000;
    let made = 0;
    let isFlushed = false;
    return (batch) => {
      if (isFlushed) return false;
      const { done, value: [offset, length] = [0, 0] } = writes.next();
      // The copy ends with "allow medium removal".
      isFlushed = done === true;
      batch.push(isFlushed ? Op.flush : Op.write, Math.round(made * gapNs), offset, length, 0, ++made);
      return true;
    };
  },
};
