// A buffer can save only work that its baseline does. Each guard looks at the baseline's run.
import { formatSize } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Untestable } from "../rules.js";

/** A remedy leaves room for a quarter of what the trace writes, so that it fills the room several times. */
const roomFor = (amount: number): number => 2 ** Math.floor(Math.log2(amount / 4));
const FEWEST_LOGS = 2;

/** Set if the buffer never has to choose a victim. Each flush request empties it. */
export function neverFills({ trace, buffer, ftl, config }: Result): Untestable | undefined {
  const size = Number(config.buffer.size);
  const bytesBetweenFlushes = (trace.bytesWritten * (1 - (buffer.sectorHitRatio ?? 0))) / (trace.flushes + 1);
  if (bytesBetweenFlushes > size) return undefined;
  const smaller = roomFor(bytesBetweenFlushes);
  return {
    reason:
      `${ftl.fullMerges ? "The" : "GC never starts, and the"} buffer has no victim to choose: ` +
      `the trace's writes between two flushes fit in its ${formatSize(size)}.`,
    remedy:
      smaller < Number(config.device.pageSize) * Number(config.device.pagesPerBlock)
        ? "No setting would test it. Use a trace that writes several blocks between two flushes."
        : "The thesis fixes that size, so test a smaller one with nandlab compare TRACE --preset mlc --ftl fast " +
          `--buffer fab,bplru,hitstat --set buffer.size=${formatSize(smaller).replace(" ", "")}.`,
  };
}

/** Set if the FTL makes no full merge, which is the cost that HitStat and padding are meant to save. */
export function neverMerges(baseline: Result): Untestable | undefined {
  const { flash, ftl, config } = baseline;
  const blocksLogged = flash.pagePrograms / Number(config.device.pagesPerBlock) - (ftl.switchMerges ?? 0);
  const idle = {
    reason: `The baseline never fills ${String(config.ftl.type).toUpperCase()}'s logs, so it makes no full merge.`,
    remedy:
      blocksLogged > FEWEST_LOGS
        ? `Use a longer trace, or fewer logs, with --set ftl.logBlocks=${Math.max(FEWEST_LOGS, roomFor(blocksLogged))}.`
        : "No setting would test it, as nearly every group is written as a whole block. Use a trace with more scattered writes.",
  };
  return neverFills(baseline) ?? (ftl.fullMerges ? undefined : idle);
}
