import { failSettings } from "../runtime/loader";

const WASM_PAGE_BYTES: u64 = 65536;
const MEMORY_LIMIT_BYTES: u64 = u64(65535) * WASM_PAGE_BYTES;
const CACHE_LINE_BYTES: u64 = 64;

const TOO_MUCH_STATE =
  "This device, its policies and the pages that the trace touches need more than the engine's 4 GiB of state. Lower the cache sizes, or " +
  "simulate a part of the addresses with --set trace.sample=16.";
const TOO_MUCH_TO_CHECK =
  "The checked build takes 16 bytes or more for each page that is written or moved, and has used the engine's 4 GiB. " +
  "Leave out --verify, or check a part of the addresses with --set trace.sample=16.";
const REFUSED_BY_SYSTEM =
  "The system gave the engine no more memory. Raise ulimit -v, or lower --jobs or device.capacity.";

/** Objects live below this address, and arrays above it: AssemblyScript's own heap stops at 1 GiB a piece. */
const ARENA_START: u64 = 4 << 20;
let arenaEnd: u64 = ARENA_START;

/** Where the first block of AssemblyScript's heap begins, with its size. Constants and statics lie below. */
export function objectsStart(): usize {
  return ((__heap_base + 4 + 15) & ~15) - 4;
}

export function objectsEnd(): usize {
  const next = heap.alloc(0);
  heap.free(next);
  return next - 4;
}

/** Each growth costs the host a garbage collection, so it takes a quarter more than is asked, if it can. */
function growTo(pages: i32): bool {
  const missing = pages - memory.size();
  return missing <= 0 || memory.grow(missing + pages / 4) >= 0 || memory.grow(missing) >= 0;
}

/**
 * Returns zeroed memory, aligned to a cache line, with eight spare bytes before it. It is never freed,
 * and costs the process nothing until it is touched.
 */
export function reserve(bytes: u64): usize {
  if (objectsEnd() >= usize(ARENA_START)) abort("too many objects: keep bulk state in flat collections");
  const start = (arenaEnd + 8 + CACHE_LINE_BYTES - 1) & ~(CACHE_LINE_BYTES - 1);
  arenaEnd = start + bytes;
  if (arenaEnd >= MEMORY_LIMIT_BYTES) failSettings(CHECKED ? TOO_MUCH_TO_CHECK : TOO_MUCH_STATE, true);
  if (!growTo(i32(arenaEnd / WASM_PAGE_BYTES + 1))) failSettings(REFUSED_BY_SYSTEM, false);
  return usize(start);
}

export function reservedBytes(): f64 {
  return f64(arenaEnd - ARENA_START);
}
