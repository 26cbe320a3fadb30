// The functions of assembly/runtime/plugins.ts. Each calls a plugin's method, and checks the answer.
import { Caller, isBelow, type PluginHost, type ReadyPlugins } from "./caller.js";
import { evictionCalls } from "./eviction-calls.js";
import type { MethodsByLayer, PluginLayer } from "./methods.js";

/**
 * The full victims in a row that end a run. FIFO may go through every block before it meets a stale page. A random
 * choice among few blocks may take many times as long.
 */
function mostFullVictims(blocks: number): number {
  return 2 * blocks + 32 * Math.min(blocks, 1024);
}

function gcCalls(caller: Caller<"gc">, host: PluginHost): object {
  const [blocks, pages] = [
    host.number("geometry.physicalBlocks"),
    host.number("geometry.pagesPerSuperblock"),
  ];
  const isCandidate = new Uint8Array(blocks);
  let policy: Required<MethodsByLayer["gc"]>;
  let [chosen, fullVictims] = [-1, 0];
  return {
    createGc(): boolean {
      policy = caller.create() as typeof policy;
      return policy.onInvalidate !== undefined;
    },
    gcOnClose(block: number, validPages: number): void {
      isCandidate[block] = 1;
      try {
        policy.onClose(block, validPages);
      } catch (error) {
        caller.threw(`onClose(${block}, ${validPages})`, error);
      }
    },
    gcOnInvalidate(block: number, validPages: number): void {
      try {
        policy.onInvalidate(block, validPages);
      } catch (error) {
        caller.threw(`onInvalidate(${block}, ${validPages})`, error);
      }
    },
    gcRemove(block: number, validPages: number): void {
      if (block === chosen) fullVictims = validPages === pages ? fullVictims + 1 : 0;
      if (fullVictims > mostFullVictims(blocks)) {
        const reason = `the last of ${fullVictims} blocks in a row with no stale page, so GC would never end`;
        caller.refuse(
          "choose()",
          block,
          `${reason}. It must come to a block with fewer than ${pages} valid pages`,
        );
      }
      isCandidate[block] = 0;
      chosen = -1;
      try {
        policy.remove(block);
      } catch (error) {
        caller.threw(`remove(${block})`, error);
      }
    },
    gcChoose(): number {
      let block: unknown;
      try {
        block = policy.choose();
      } catch (error) {
        caller.threw("choose()", error);
      }
      if (!isBelow(block, blocks) || isCandidate[block] === 0) {
        const kind = isBelow(block, blocks)
          ? "a block that is open, free or the FTL's own"
          : `which is no block from 0 to ${blocks - 1}`;
        return caller.refuse(
          "choose()",
          block,
          `${kind}. Return one that onClose gave and remove has not taken`,
        );
      }
      chosen = block;
      return block;
    },
  };
}

function placementCalls(caller: Caller<"placement">, host: PluginHost): object {
  const [streams, fanOut] = [host.number("streams.count"), host.number("streams.fanOut")];
  const outOfRange = `which is no stream from 0 to ${streams - 1}. Return one of those, or raise streams`;
  let policy: MethodsByLayer["placement"];
  let words: Uint32Array = new Uint32Array(0);
  // Not a Set: clearing one allocates, for each victim.
  const isReached = new Uint8Array(streams);
  let [reached, lastVictim] = [0, 0];
  return {
    createPlacement(): void {
      policy = caller.create();
    },
    placementOnWrite(page: number, handle: number): number {
      let stream: unknown;
      try {
        stream = policy.onWrite(page >>> 0, handle);
      } catch (error) {
        caller.threw(`onWrite(${page >>> 0}, ${handle})`, error);
      }
      if (isBelow(stream, streams)) return stream;
      return caller.refuse(`onWrite(${page >>> 0}, ${handle})`, stream, outOfRange);
    },
    placementOnMoves(pagesAt: number, count: number, from: number, intoAt: number, victim: number): void {
      // A view is emptied when the memory grows.
      if (words.length === 0) words = new Uint32Array(host.memory());
      if (victim !== lastVictim && fanOut < streams) {
        isReached.fill(0);
        reached = 0;
      }
      lastVictim = victim;
      const [memory, pages, into] = [words, pagesAt >>> 2, intoAt >>> 2];
      for (let index = 0, last = -1; index < count; index++) {
        const page = memory[pages + index] as number;
        let stream: unknown;
        try {
          stream = policy.onMove(page, from);
        } catch (error) {
          caller.threw(`onMove(${page}, ${from})`, error);
        }
        if (stream !== last || index === 0) {
          if (!isBelow(stream, streams)) caller.refuse(`onMove(${page}, ${from})`, stream, outOfRange);
          if (isReached[stream] === 0) reached++;
          isReached[stream] = 1;
          if (reached > fanOut) {
            const reason = `so one victim's pages go to ${reached} streams, and fanOut is ${fanOut}`;
            caller.refuse(`onMove(${page}, ${from})`, stream, `${reason}. Raise fanOut, or leave it out`);
          }
          last = stream;
        }
        memory[into + index] = last;
      }
    },
  };
}

function bufferCalls(caller: Caller<"buffer">, host: PluginHost): object {
  const isHeld = new Uint8Array(host.number("geometry.logicalBlocks"));
  let policy: Required<MethodsByLayer["buffer"]>;
  return {
    createBuffer(): boolean {
      policy = caller.create() as typeof policy;
      return policy.onLookup !== undefined;
    },
    bufferInsert(group: number, pages: number): void {
      isHeld[group] = 1;
      try {
        policy.insert(group, pages);
      } catch (error) {
        caller.threw(`insert(${group}, ${pages})`, error);
      }
    },
    bufferRemove(group: number): void {
      isHeld[group] = 0;
      try {
        policy.remove(group);
      } catch (error) {
        caller.threw(`remove(${group})`, error);
      }
    },
    bufferVictim(): number {
      let group: unknown;
      try {
        group = policy.victim();
      } catch (error) {
        caller.threw("victim()", error);
      }
      if (isBelow(group, isHeld.length) && isHeld[group] === 1) return group;
      const reason = "which is no group in the buffer. Return one that insert gave and remove has not taken";
      return caller.refuse("victim()", group, reason);
    },
    bufferOnLookup(group: number): void {
      try {
        policy.onLookup(group);
      } catch (error) {
        caller.threw(`onLookup(${group})`, error);
      }
    },
  };
}

function neverCalled(): never {
  throw new Error("The engine called a plugin that it was not given.");
}

export function pluginImports(
  plugins: ReadyPlugins,
  host: PluginHost,
  text: (pointer: number) => string,
): WebAssembly.ModuleImports {
  const callers = <Layer extends PluginLayer>(layer: Layer): Caller<Layer>[] =>
    Object.entries(plugins).flatMap(([section, plugin]) =>
      plugin.layer === layer ? new Caller<Layer>(section, plugin, host) : [],
    );
  const byLayer: Record<PluginLayer, object[]> = {
    gc: callers("gc").map((caller) => gcCalls(caller, host)),
    placement: callers("placement").map((caller) => placementCalls(caller, host)),
    buffer: callers("buffer").map((caller) => bufferCalls(caller, host)),
    eviction: [evictionCalls(callers("eviction"), text)],
  };
  const calls: WebAssembly.ModuleImports = Object.assign(
    { hasPlugin: (layer: number): boolean => plugins[text(layer)]?.layer === text(layer) },
    ...Object.values(byLayer).flat(),
  );
  // Wasm links every import, those of the layers that have no plugin too.
  return new Proxy(calls, { get: (known, name: string) => known[name] ?? neverCalled });
}
