// What to tell a user whose trace ends before a baseline has cleaned anything.
import { formatSize } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Untestable } from "./rules.js";

export const spareBytes = ({ config: { device } }: Result): number =>
  Number(device.capacity) * Number(device.overProvisioning);

/** The host's pages that reached the flash. */
export const programmedBytes = ({ flash, config }: Result): number =>
  flash.programsByCause.host * Number(config.device.pageSize);

/** `what` never happened in the `baseline`, which can take `roomBytes` before it must. The remedy writes twice that. */
export function tooShort(baseline: Result, what: string, roomBytes = spareBytes(baseline)): Untestable {
  const { partition, replay } = baseline.config;
  const bufferBytes = Number(partition.dram ?? 0);
  const passedBytes = programmedBytes(baseline) - bufferBytes;
  const passes = Number(replay.repeat) * Math.max(2, Math.ceil((2 * roomBytes) / passedBytes));
  return {
    reason: `GC never starts: ${what}.`,
    remedy:
      passedBytes > 0
        ? `Use a longer trace, or repeat this one with --set replay.repeat=${passes}.`
        : `Use a trace that writes${bufferBytes > 0 ? ` more than ${formatSize(bufferBytes)} of different pages` : ""}. ` +
          "If it is short, --set replay.repeat=10 repeats it.",
  };
}
