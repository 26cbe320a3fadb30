import { abortHandler, compileBase64, instantiate } from "@nandlab/engine";
import { base64 } from "../../wasm/fast.js";
import type { MicroCase } from "./case.js";

const STEPS = 100_000;

type Subject = "Lists" | "Tree";
type Exports = Record<`create${Subject}` | `step${Subject}`, (count: number) => void> & {
  memory: WebAssembly.Memory;
  start(): void;
  stateBytes(): number;
};

function collectionCase(name: string, subject: Subject, items: number): MicroCase {
  return {
    name: `collection/${name}/${items}`,
    async prepare() {
      const abort = abortHandler(() => wasm.memory);
      const wasm: Exports = instantiate(compileBase64(base64), {
        env: { abort },
        loader: { failSettings: abort },
      });
      wasm.start();
      wasm[`create${subject}`](items);
      return { run: () => wasm[`step${subject}`](STEPS), requests: STEPS, stateBytes: wasm.stateBytes() };
    },
  };
}

export const COLLECTION_CASES: readonly MicroCase[] = [100, 1000, 10_000, 1_000_000].flatMap((items) => [
  collectionCase("lru-lists", "Lists", items),
  collectionCase("interval-tree", "Tree", items),
]);
