import type { Context } from "../context.js";
import { computed, counted } from "../member.js";
import { policy } from "../policy.js";
import { choice, flag, real, size, whole } from "../setting.js";
import { GIB, sizeLiteral } from "../units.js";
import { HOUR_US } from "./device.js";

/** A victim that was begun in idle time is paced too. */
export function pacesGc(context: Context): boolean {
  return context.value("controller.gc") === "paced" || context.value("controller.idleUs") !== undefined;
}

/** While a victim is paced, the host and GC may each open a block. The engine's collector.ts has the same rule. */
export function pacingBlocks(context: Context, ftlsOwnStreams: number): number {
  if (!pacesGc(context)) return 0;
  return context.streams.count + ftlsOwnStreams === 1 ? 1 : 3;
}

/** Each stream's program that is not yet full holds room in the cache, and more streams may be the FTL's own and the SLC cache's. */
function refuseSmallCache(context: Context): string | undefined {
  const { pageSize, unitsPerProgram } = context.geometry;
  const streams =
    unitsPerProgram === 1
      ? 1
      : context.streams.count +
        Number(context.value("ftl.mappingCache") !== undefined) +
        Number(Boolean(context.value("slcCache.size")));
  const [bytes, program] = [context.number("controller.writeCache"), unitsPerProgram * pageSize];
  if (bytes === 0 || bytes >= streams * program) return undefined;
  const each = streams === 1 ? "" : ` for each of ${streams} open blocks`;
  return (
    `controller.writeCache is ${sizeLiteral(bytes)}, and must hold a program of ${sizeLiteral(program)}${each}. ` +
    `Use --set controller.writeCache=${sizeLiteral(streams * program)} or more, or 0 for no cache.`
  );
}

const cachedReads = computed(
  "reads",
  "Mapping units read from the controller's DRAM, as their program had not ended.",
  (run) =>
    run.geometry.unitsPerProgram > 1 || run.value("controller.writeCache")
      ? run.count("controller.cachedReads")
      : null,
);

const time = (description: string) => real(description, { default: 0, max: HOUR_US });

const idleSettings = {
  idleUs: real(
    "After so long with no request, a page-mapped FTL folds its SLC cache and then collects garbage. Unset, it never does.",
    { min: 0.001, max: 24 * HOUR_US },
  ),
  idleFreeShare: real("The share of the usable spare blocks that GC frees in idle time.", {
    default: 0.1,
    max: 0.9,
  }),
};

export const controllers = [
  policy({
    name: "in-order",
    summary: "Each die works in the order of arrival, so a latency is final at once. The default on one die.",
    settings: idleSettings,
    results: { cachedReads },
  }),
  policy({
    name: "queued",
    summary: "Each die has a queue for the host's reads and one for the rest. The default on several dies.",
    settings: {
      readPriority: flag("The host's reads go ahead of a die's other waiting work.", { default: true }),
      suspend: flag("A read that has priority interrupts a program or an erase.", { default: false }),
      suspendUs: real("The time to interrupt one.", { default: 20, max: HOUR_US }),
      suspendShape: whole(
        "With 1 or more, that time is random, with a gamma distribution of this shape and the mean suspendUs, and the operation advances during it.",
        { scale: "none", default: 0, max: 16 },
      ),
      maxHoldUs: time(
        "Once reads with priority have had a die for so long, its other work gets a turn. 0 is no limit.",
      ),
      minRunUs: time("The least time that a resumed program or erase runs before it is interrupted again."),
      maxCommands: whole(
        "The commands, of up to 128 KiB each, that the drive works on at once. The others wait in order. 0 is no limit.",
        { scale: "none", default: 0, max: 65536 },
      ),
      gc: choice(
        "foreground reclaims a whole victim when the free blocks run out. paced starts earlier, and spreads the copies among the writes.",
        ["foreground", "paced"],
        { default: "foreground" },
      ),
      writeCache: size(
        "DRAM that is safe from power loss. A write ends when it is there, and it drains in the background.",
        { scale: "none", default: 0, max: 64 * GIB },
      ),
      readUs: time("The fixed time that the controller adds to a read command."),
      writeUs: time("The time to take in a write command."),
      writeIntervalUs: time("The least time from taking in one write command to taking in the next."),
      writeIntervalShape: whole(
        "With 1 or more, that time is random, with a gamma distribution of this shape and the mean writeIntervalUs.",
        { scale: "none", default: 0, max: 16 },
      ),
      writeOverlapUs: time("What a write command takes longer if another is still being taken in."),
      ...idleSettings,
    },
    results: {
      cachedReads,
      stalls: counted(
        "none",
        "Times that the host had to wait because the simulator's bound on work in flight was reached.",
      ),
    },
    refuse: refuseSmallCache,
  }),
] as const;
