// Why claims differ on FAT. Each experiment removes the supposed cause.
import { KIB } from "@nandlab/config";
import { byRemoval, type Explanation, triedInVain } from "../explanations.js";
import type { Finding } from "../paper.js";
import { near, times } from "../rules.js";
import { MOST, overFewest } from "./classes.js";
import { CACHES, copy, onFat, type TestBed } from "./drive.js";

const ROOMY = { size: 256 * KIB };
const WITH_ROOM = "With a cache of 256 KiB";
const SENDING = "With that neighbour sent, which goes beyond the paper";

async function ofPackedFiles(drive: TestBed): Promise<Explanation> {
  const trace = onFat({ class: "A", count: MOST, fileSize: 16 * KIB });
  const copies = await drive.lab.grid([trace], CACHES, (one, cache) =>
    copy({ ...drive, cache: ROOMY }, { traces: [one] }, cache),
  );
  const { ours, holds } = near(1, overFewest(copies, trace), times);
  return {
    claims: /^Class A, 10,000: cohesive's commands over the fewest/,
    reason:
      "Files of 10 KiB are padded to 12, and five of them leave a command short of full. The cache also lacks room for the metadata.",
    experiment: `${WITH_ROOM}, and files of 16 KiB, ours is ${ours}.`,
    isSupported: holds,
  };
}

/** `judge` runs the experiments on FAT. */
export async function explanations(
  drive: TestBed,
  judge: (drive: TestBed) => Promise<Finding>,
): Promise<Finding> {
  const again = async (change: Partial<TestBed>) => (await judge({ ...drive, ...change })).claims;
  const [sending, roomy, fiveLogs, bypassing, minimal, packed] = await Promise.all([
    again({ sendsNeighbours: true }),
    again({ cache: ROOMY }),
    again({ preset: "usb-stick-8k" }),
    again({ cache: { largeWrites: "bypass" } }),
    again({ form: "minimal" }),
    ofPackedFiles(drive),
  ]);
  return {
    explanations: [
      byRemoval(
        /class C: cohesive is ten|^Class C, 10,000: cohesive's speed/,
        "Algorithm 1 keeps a neighbour that is too long to join. It pushes out the table and directory sectors, and " +
          "each time that they are sent again, the drive merges a block.",
        SENDING,
        sending,
      ),
      byRemoval(
        /^FAT, linux: .*(ten times|time, of that)|^Class A(, 10,000: cohesive's write|, over|: the number)|^Class [BC], 10,000: cohesive's commands/,
        "The cache is no larger than one command, so the files' data pushes out table and directory sectors that " +
          "will be written again. The paper does not say how its driver avoided that in 64 KiB.",
        WITH_ROOM,
        roomy,
      ),
      packed,
      byRemoval(
        /^Class B, 10,000: cohesive's speed over lru's/,
        "With only three logs, the metadata that cohesive sends again costs the drive what its fewer commands save.",
        "With five logs",
        fiveLogs,
      ),
      byRemoval(
        /photo: cohesive/,
        "As printed, each write of 64 KiB is cached, and pushes out the metadata.",
        "With large writes past the cache",
        bypassing,
      ),
      byRemoval(
        /lru saturates|at 8 and 16/,
        "gen:fat writes a directory's whole cluster. That, a file and two table sectors do not fit in 8 KiB.",
        "With only the entry's sector written",
        minimal,
      ),
      triedInVain(/^Class C: cohesive's sectors/, WITH_ROOM, roomy),
      triedInVain(
        /^FAT: the size at which cohesive/,
        "With neighbours sent that are too long to join",
        sending,
      ),
    ],
  };
}
