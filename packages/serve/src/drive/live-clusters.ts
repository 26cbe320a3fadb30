import { isDeepStrictEqual } from "node:util";
import { type ClusterArea, liveClusterAreas } from "@nandlab/trace/clusters";
import type { Contents } from "./contents.js";

/** Identifies the drive's file systems, and again whenever a byte changes on which the answer rested. */
export class LiveClusters {
  areas: readonly ClusterArea[] = [];
  /** Whether clusters that were known have since moved, or gone. */
  hasMoved = false;
  private evidence: { start: number; end: number }[] = [];

  constructor(
    private readonly contents: Contents,
    private readonly sizeBytes: number,
    private readonly onChange: (areas: readonly ClusterArea[]) => void,
  ) {
    this.identify();
  }

  afterChange(offset: number, length: number): void {
    if (this.evidence.some(({ start, end }) => start < offset + length && offset < end)) this.identify();
  }

  private identify(): void {
    this.evidence = [];
    const areas = liveClusterAreas((offset, length) => {
      if (offset + length > this.sizeBytes) return undefined;
      this.evidence.push({ start: offset, end: offset + length });
      const bytes = Buffer.allocUnsafe(length);
      this.contents.read(offset, bytes);
      return bytes;
    });
    if (isDeepStrictEqual(areas, this.areas)) return;
    this.hasMoved ||= this.areas.some((old) => !areas.some((area) => isDeepStrictEqual(area, old)));
    this.areas = areas;
    this.onChange(areas);
  }
}
