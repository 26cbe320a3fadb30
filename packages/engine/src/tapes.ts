/**
 * Where assembly/future.ts keeps what a first run records, for a second run to foresee: four bytes for each use.
 * They lie outside the engine, so that they pass from one to the next with no copy, and take none of its 4 GiB.
 * The second run rewrites them, so they serve once.
 */
export class Tapes {
  isRecording = true;
  /** Whether a tape has run out, which makes the recording useless. */
  isFull = false;
  private readonly tapes: Uint32Array[][] = [];

  /** `length` is the most uses that one tape takes. */
  constructor(private readonly length: number) {}

  get bytes(): number {
    return this.tapes.flat().reduce((sum, chunk) => sum + chunk.byteLength, 0);
  }

  chunksOf(tape: number): Uint32Array[] {
    this.tapes[tape] ??= [];
    return this.tapes[tape];
  }

  /** Overwrites a chunk, or adds the next. All but the last are as long as the first. */
  write(tape: number, index: number, uses: Uint32Array): void {
    const chunks = this.chunksOf(tape);
    this.isFull ||= index * (chunks[0]?.length ?? 0) + uses.length > this.length;
    if (this.isFull) return;
    chunks[index] ??= new Uint32Array(uses.length);
    chunks[index].set(uses);
  }
}
