// The file-system identifier of cohesive caching (Chang et al., section 3.1).
import { SECTOR_BYTES, SettingsError } from "@nandlab/engine";
import { type ClusterArea, readClusterArea } from "./boot-sectors.js";
import { DiskImage, type Peek, withImageFile } from "./disk-image.js";
import { readPartitions } from "./partitions.js";

export type { ClusterArea };

export interface DiskClusters {
  /** At least one, in order of address. */
  areas: ClusterArea[];
  /** For each partition that gave no area, why not. */
  passedOver: string[];
}

const KNOWN = "FAT, exFAT or NTFS";

function clustersOf(image: DiskImage): DiskClusters {
  const partitions = readPartitions(image);
  if (partitions === undefined) {
    const area = readClusterArea(image, { start: 0, end: Number.MAX_SAFE_INTEGER });
    if (area === undefined) throw image.error(`it starts with no partition and no ${KNOWN} boot sector`);
    return { areas: [area], passedOver: [] };
  }
  const found: DiskClusters = { areas: [], passedOver: [] };
  for (const partition of partitions) {
    const isPresent = image.peek(partition.start, SECTOR_BYTES) !== undefined;
    const area = isPresent ? readClusterArea(image, partition) : undefined;
    const problem = isPresent ? `is not ${KNOWN}` : "lies past the end of the image, which is truncated";
    if (area !== undefined) found.areas.push(area);
    else found.passedOver.push(`the partition at byte ${partition.start} ${problem}`);
  }
  if (found.areas.length === 0)
    throw image.error(found.passedOver.join("; ") || "its partition table is empty");
  return found;
}

/** Finds the cluster areas of a disk image: a bare volume, or the partitions of an MBR or a GPT. */
export function identifyClusters(file: string): DiskClusters {
  return withImageFile(file, clustersOf);
}

/** The cluster areas of a disk that is in use. It has none while it is blank, or halfway through being formatted. */
export function liveClusterAreas(peek: Peek): ClusterArea[] {
  try {
    return clustersOf(new DiskImage("the disk", peek)).areas;
  } catch (error) {
    if (error instanceof SettingsError) return [];
    throw error;
  }
}
