// Section 5.4: the buffer's size against the number of log blocks.
import { MIB } from "@nandlab/config";
import type { Lab } from "../lab.js";
import { type Finding, inSection, orGap, unless } from "../paper.js";
import { always, isLess, type Untestable } from "../rules.js";
import { neverMerges } from "./guards.js";
import { BUFFERS, type Buffer, type Ftl, ftlOf, runOf, secondsAGib, type Workload } from "./set-up.js";

/** Of the thesis's eight sizes and six counts. */
const SIZES = [4, 16, 64];
const [FEWEST, MOST] = [128, 2048];
const LOGS = [FEWEST, 512, MOST];
const ALL = Object.keys(BUFFERS) as Buffer[];

const FIXED_LOGS: Untestable = {
  reason: "This experiment varies the logs, and your settings fix them.",
  remedy: "Leave out ftl.logBlocks.",
};

export async function logBlocks(lab: Lab, workload: Workload, ftl: Ftl): Promise<Finding> {
  const cases = SIZES.flatMap((size) => LOGS.map((logs) => ({ size, logs })));
  const runs = await lab.grid(cases, ALL, ({ size, logs }, type) =>
    runOf(workload, ftlOf(ftl, logs), { type, size: size * MIB }),
  );
  const at = (buffer: Buffer, size: number, logs: number) =>
    runs.at(cases.find((one) => one.size === size && one.logs === logs) as (typeof cases)[number], buffer);
  const time = (buffer: Buffer, size: number, logs: number): number => secondsAGib(at(buffer, size, logs));
  const whyNot = (size: number, logs = FEWEST) => neverMerges(at("bplru", size, logs));
  const savedByLogs = (buffer: Buffer, size: number): number =>
    1 - time(buffer, size, MOST) / time(buffer, size, FEWEST);
  const longest = Math.max(...ALL.flatMap((buffer) => runs.down(buffer, secondsAGib)));
  const claims =
    ftl === "bast"
      ? [
          {
            claim: "BAST: more logs save more time with 4 MB than with 64 MB",
            ...always(ALL.map((buffer) => isLess(savedByLogs(buffer, 64), savedByLogs(buffer, 4)))),
          },
        ]
      : [
          {
            claim: "FAST: more logs save time, with any buffer",
            ...always(
              ALL.flatMap((buffer) =>
                SIZES.filter((size) => !whyNot(size)).map((size) =>
                  isLess(time(buffer, size, MOST), time(buffer, size, FEWEST)),
                ),
              ),
            ),
          },
          {
            claim: "FAST, up to 16 MB: HitStat(adj) is faster than HitStat",
            ...always(
              cases
                .filter(({ size, logs }) => size <= 16 && !whyNot(size, logs))
                .map(({ size, logs }) =>
                  isLess(time("hitstat-adj", size, logs), time("hitstat", size, logs)),
                ),
            ),
          },
        ];
  if (lab.isGiven("ftl.logBlocks")) return { claims: unless(FIXED_LOGS, inSection("5.4", claims)) };
  return {
    claims: unless(whyNot(ftl === "bast" ? 64 : 4), inSection("5.4", claims)),
    figures: SIZES.map((size) => ({
      title: `Time against log blocks: ${ftl.toUpperCase()}, ${size} MB`,
      subtitle: `The thesis's Figure ${ftl === "bast" ? 19 : 20}`,
      kind: "bar",
      x: { name: "Log blocks", values: LOGS },
      y: { name: "Time over the longest", max: 1 },
      series: ALL.map((buffer) => ({
        name: BUFFERS[buffer],
        values: LOGS.map((logs) => orGap(time(buffer, size, logs) / longest)),
      })),
    })),
  };
}
