import { orPercent, orWords, real, size, whole } from "../setting.js";
import { KIB } from "../units.js";

export const HOUR_US = 3600e6;

export const deviceSettings = {
  capacity: orWords(size("The logical size. auto fits it to the trace.", { min: 1 }), ["auto"], "auto"),
  pageSize: size("The size of a flash page: a power of two.", { default: "4KiB", min: 512, max: 32 * KIB }),
  mappingUnit: size("What the FTL maps. It must divide the page, and several are packed into one.", {
    default: { rule: "the page size", of: ({ geometry }) => geometry.pageSize },
    min: 512,
    max: 32 * KIB,
  }),
  planes: whole("The planes of a die, which read, program and erase side by side.", {
    default: 1,
    min: 1,
    max: 16,
  }),
  pagesPerProgram: whole("The pages that a plane programs at once: 3 for one-shot TLC.", {
    default: 1,
    min: 1,
    max: 8,
  }),
  pagesPerBlock: whole("The pages in a physical block.", { default: 64, min: 2, max: 16384 }),
  overProvisioning: orPercent(real("Spare space: physical / logical size - 1.", { default: 0.15, max: 100 })),
  readUs: real("The time to read a page into its die's register.", { default: 25, max: HOUR_US }),
  slowReadShare: real("The share of the pages that are slow to read, as a third are in TLC.", {
    default: 0,
    max: 1,
  }),
  slowReadUs: real("How much longer than readUs a slow page takes.", { default: 0, max: HOUR_US }),
  programUs: real("The time of one program: a page, or with planes or pagesPerProgram, all of those pages.", {
    default: 200,
    max: HOUR_US,
  }),
  eraseUs: real("The time to erase a block.", { default: 1500, max: HOUR_US }),
  transferUs: real("The time to move a page over its channel.", { default: 0, max: HOUR_US }),
  channels: whole("Channels, each of which moves one page at a time.", { default: 1, min: 1, max: 64 }),
  diesPerChannel: whole("The dies on each channel.", { default: 1, min: 1, max: 64 }),
  endurance: whole("The erases that a block lasts. With it, the result estimates the lifetime.", { min: 1 }),
  fill: real("The share of the capacity written, in order, before the run.", { default: 1, max: 1 }),
  age: orWords(
    real(
      "Capacities of uniform random page writes over the filled part, after the fill. steady starts in the state that such writes lead to.",
      { max: 1000 },
    ),
    ["steady"],
    0,
  ),
};
