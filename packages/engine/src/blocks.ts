import type { Exports } from "../wasm/exports.js";

/** A stream's figures since the measurement began, in mapping units and superblocks. */
export interface StreamCounts {
  pages: number;
  pagesMoved: number;
  victims: number;
  victimValidPages: number;
}

/** Some superblocks at one moment. Under an FTL that maps blocks, valid pages and streams are all -1. */
export interface BlockStates {
  validPages: Int32Array;
  /** -1 for a free block. */
  streams: Int32Array;
  /** 1 for a block that a stream is writing into. */
  open: Uint8Array;
  /** Since the device was new. */
  erases: Uint32Array;
}

/** Reads the state of an engine's superblocks. */
export class Blocks {
  constructor(private readonly wasm: () => Exports) {}

  /** The erases of each, up to the last that has any: now, and when the measurement started. */
  wear(): { lifetime: Uint32Array; atStart: Uint32Array } {
    const wasm = this.wasm();
    return {
      lifetime: this.erasesAt(wasm.lifetimeWearAddress()),
      atStart: this.erasesAt(wasm.startingWearAddress()),
    };
  }

  /** Likewise, on a device with an SLC cache: the measured erases that followed a use as SLC. */
  slcErases(): Uint32Array {
    return this.erasesAt(this.wasm().slcErasesAddress());
  }

  /** One for each stream of the placement. Without one there are none. */
  streams(): StreamCounts[] {
    const wasm = this.wasm();
    return Array.from({ length: wasm.streamCount() }, (_, stream) => {
      const figures = new Float64Array(wasm.memory.buffer, wasm.streamAddress(stream) >>> 0, 4);
      const [pages = 0, pagesMoved = 0, victims = 0, victimValidPages = 0] = figures;
      return { pages: pages - wasm.streamRoom(stream), pagesMoved, victims, victimValidPages };
    });
  }

  /** Whether the stream after those for data holds translation pages. The SLC cache's comes last. */
  get hasTranslationStream(): boolean {
    return this.wasm().ownStreamCount() > 0;
  }

  statesOf(blocks: readonly number[]): BlockStates {
    const wasm = this.wasm();
    const { lifetime } = this.wear();
    return {
      validPages: Int32Array.from(blocks, (block) => wasm.blockValidPages(block)),
      streams: Int32Array.from(blocks, (block) => wasm.blockStream(block)),
      open: Uint8Array.from(blocks, (block) => wasm.blockIsOpen(block)),
      erases: Uint32Array.from(blocks, (block) => lifetime[block] ?? 0),
    };
  }

  /** The first superblock that GC has worked on since the last call. */
  takeFirstVictim(): number | undefined {
    const block = this.wasm().takeFirstVictim();
    return block < 0 ? undefined : block;
  }

  /** In a model for a steady start: those of its `count` that are candidates for GC, oldest first. */
  closed(count: number): number[] {
    const closedAt = Array.from({ length: count }, (_, block) => this.wasm().blockClosedAt(block));
    return [...closedAt.keys()]
      .filter((block) => closedAt[block])
      .sort((one, other) => (closedAt[one] as number) - (closedAt[other] as number));
  }

  private erasesAt(address: number): Uint32Array {
    const wasm = this.wasm();
    return new Uint32Array(wasm.memory.buffer, address >>> 0, wasm.erasedEnd());
  }
}
