// Where the host cache takes the file systems' clusters to lie.
import type { Selection } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { EXTENT_BYTES } from "@nandlab/trace";
import type { HostLayout } from "./device.js";
import type { FittedDevice } from "./volumes.js";

/** Reads `hostCache.image`, if it is set. */
export async function readHostLayout(selection: Selection): Promise<HostLayout | undefined> {
  const image = selection.value("hostCache.image") as string | undefined;
  if (image === undefined) return undefined;
  const { identifyClusters } = await import("@nandlab/trace/clusters");
  const { areas, passedOver } = identifyClusters(image);
  const warnings = passedOver.map((problem) => ({
    code: "unknown-partition",
    message: `In ${image}, ${problem}, so nothing is padded there.`,
  }));
  return { areas, warnings };
}

/**
 * Clusters are given by the trace's addresses, and the cache sees the device's. Whole extents move, so
 * the two agree only on clusters that tile every extent.
 */
export function checkClustersStay({ settings, map }: FittedDevice): void {
  const [image, size, start] = ["image", "clusterSize", "clusterStart"].map((name) =>
    settings.value(`hostCache.${name}`),
  );
  if ((image ?? size) === undefined || settings.value("hostCache.padding") === "none") return;
  if (image === undefined && !start && EXTENT_BYTES % Number(size) === 0) return;
  const refuse = (cause: string, remedy: string): never => {
    throw new SettingsError(
      `${cause}, which moves the clusters from where hostCache.${image === undefined ? "clusterStart" : "image"} ` +
        `puts them. ${remedy}, or give hostCache.clusterSize alone if every cluster starts at a multiple of it.`,
    );
  };
  if (settings.sampleParts > 1) refuse("The addresses are sampled", "Simulate a smaller device whole");
  if (map?.table.places !== undefined) refuse("The addresses are compacted", "Set trace.addresses to exact");
  if (map?.table.starts !== undefined)
    refuse("The trace's volumes lie side by side", "Keep one with trace.volume");
  if (settings.value("trace.addresses") === "wrap")
    refuse("The addresses wrap", "Set trace.addresses to exact");
}
