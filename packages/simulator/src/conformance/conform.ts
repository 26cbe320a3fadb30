import { type Catalog, Resolved, type Tree } from "@nandlab/config";
import { type RequestBatch, VerificationError } from "@nandlab/engine";
import { Device } from "../device.js";
import { recordFuture } from "../foresee.js";
import type { Result } from "../result/result.js";
import { staticSlcBlocksOf } from "../result/wear.js";
import { atLeastSpare, type SmallDevice } from "./devices.js";
import { batchOf, hintedWorkload, type PlainRequest } from "./workload.js";

export interface TrialOptions {
  extraBlocks?: number;
  seed?: number;
  catalog?: Catalog;
}

/** `build` is an engine with layers of a test's own. */
export function replayAll(
  resolved: Resolved,
  requests: Iterable<PlainRequest>,
  build?: WebAssembly.Module,
): Promise<Result> {
  return replayBatch(resolved, batchOf([...requests]), build);
}

async function replayBatch(
  resolved: Resolved,
  requests: RequestBatch,
  build?: WebAssembly.Module,
): Promise<Result> {
  const needsFuture = resolved.selection.foresights.length > 0;
  const tapes = needsFuture ? await recordFuture(resolved, (device) => drive(device, requests)) : undefined;
  return drive(await Device.create(resolved, build, { tapes }), requests);
}

function drive(device: Device, requests: RequestBatch): Result {
  const { engine } = device;
  const { capacity } = engine.requests;
  for (let start = 0; start < requests.count; start += capacity) {
    const count = Math.min(capacity, requests.count - start);
    engine.requests.copyFrom(requests, start, count);
    if (engine.replay() !== count) throw new Error("a request was past the capacity");
  }
  return device.finish({ format: "test", skippedLines: 0, warnings: [] });
}

function checkAlike(verified: Result, result: Result): void {
  const members = Object.keys({ ...verified, ...result }) as (keyof Result)[];
  const differing = members.filter(
    (member) => member !== "config" && JSON.stringify(verified[member]) !== JSON.stringify(result[member]),
  );
  if (differing.length === 0) return;
  throw new VerificationError(
    `The checked run and the fast run of the same requests differ in ${differing.join(", ")}. A policy must keep ` +
      "no state from one device to the next, read no clock, and draw its random numbers from the seed.",
  );
}

/** Flash holds no more than its pages, an erase frees no more than a block, and each erase wears one. */
function checkBalance({ flash, wear }: Result, settings: Resolved, device: SmallDevice): void {
  const { physicalPages, physicalBlocks, filledPages, blocksPerSuperblock, unitsPerFlashPage } =
    settings.geometry;
  const held =
    filledPages + (flash.pagePrograms - flash.blockErases * device.pagesPerBlock) * unitsPerFlashPage;
  const apart = staticSlcBlocksOf(settings);
  const slcErases = (wear.slc?.mean ?? 0) * (apart || physicalBlocks);
  const worn = (wear.mean * (physicalBlocks - apart) + slcErases) * blocksPerSuperblock;
  if (flash.pagePrograms > 0 && held <= physicalPages && Math.abs(worn - flash.blockErases) < 5e-4) return;
  throw new VerificationError(
    `The counts do not add up: ${flash.pagePrograms} programs and ${flash.blockErases} erases leave ${held} of ` +
      `${physicalPages} pages programmed, and the blocks are worn by ${worn} erases.`,
  );
}

/** Runs the workload in both builds, which must agree, and returns the result. */
export async function conform(
  settings: Tree,
  device: SmallDevice,
  { extraBlocks = 0, seed = 1, catalog }: TrialOptions = {},
): Promise<Result> {
  const fast = atLeastSpare(settings, device, extraBlocks, catalog);
  const checked = Resolved.of(fast.selection.with({ verify: true }));
  const requests = hintedWorkload(fast.geometry, seed);
  const verified = await replayBatch(checked, requests);
  const result = await replayBatch(fast, requests);
  checkAlike(verified, result);
  checkBalance(result, fast, device);
  return result;
}
