/**
 * The device's shape, as an FTL sees it. Its page is the mapping unit, and its block is a superblock: one physical
 * block in each plane of each die.
 */
export interface Geometry {
  pageSize: number;
  flashPageSize: number;
  unitsPerFlashPage: number;
  unitsPerProgram: number;
  flashPagesPerBlock: number;
  dies: number;
  blocksPerSuperblock: number;
  pagesPerSuperblock: number;
  superblockBytes: number;
  logicalBlocks: number;
  physicalBlocks: number;
  spareBlocks: number;
  logicalPages: number;
  physicalPages: number;
  filledPages: number;
}

/** The streams that data is placed in, and the most of them that one victim's pages can go to. */
export interface StreamLayout {
  count: number;
  fanOut: number;
}

export interface StreamLabel {
  name: string;
  /** From 0 for the coldest stream to 1 for the hottest, if the placement sorts pages so. */
  heat?: number;
}

/** A run's settings by dotted name, with their defaults, for the rules in the catalog. */
export interface Context {
  readonly geometry: Geometry;
  readonly streams: StreamLayout;
  /** Whether the FTL maps each page, and so collects garbage. */
  readonly mapsPages: boolean;
  /** Undefined for a setting that is unset and has no default, or that this run does not take. */
  value(key: string): unknown;
  number(key: string): number;
}

/** A finished run, or a window of one, for the result members in the catalog. */
export interface Measured extends Context {
  /** How much an engine counter grew, or a gauge's last value. Zero if no layer of this run keeps it. */
  count(name: string): number;
  readonly flash: { pagePrograms: number; blockErases: number };
}
