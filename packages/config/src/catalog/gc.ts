import { computed, counted, type Member } from "../member.js";
import { policy } from "../policy.js";
import { whole } from "../setting.js";
import { ratio } from "../units.js";

const results: Record<string, Member> = {
  collections: counted("writes", "Physical blocks that garbage collection reclaimed."),
  movedPages: counted("writes", "Valid pages that it copied out of them."),
  meanValidPages: computed("none", "movedPages / collections.", (run) =>
    ratio(run.count("gc.movedPages"), run.count("gc.collections")),
  ),
};

export { results as gcResults };

export const gcPolicies = [
  policy({ name: "greedy", summary: "The block with the fewest valid pages.", settings: {}, results }),
  policy({ name: "fifo", summary: "The block that was filled longest ago.", settings: {}, results }),
  policy({
    name: "cost-benefit",
    summary: "The greatest age x (1 - u) / (1 + u), where u is the valid share.",
    source: "Rosenblum and Ousterhout, 1992",
    settings: {},
    results,
  }),
  policy({
    name: "d-choices",
    summary: "The fewest valid pages among a few blocks drawn at random.",
    source: "Van Houdt, 2013",
    settings: {
      choices: whole("How many blocks to draw.", { scale: "none", default: 8, min: 1, max: 65536 }),
    },
    results,
  }),
  policy({
    name: "cost-benefit-sqrt",
    summary:
      "The greatest sqrt(age) x (1 - u) / u, where age counts the pages written since the block was filled.",
    source: "the code of Wang et al., 2022",
    settings: {},
    results,
  }),
  policy({
    name: "2r",
    summary:
      "2R-FIFO: the next block, from the oldest, whose valid share is below a bar. It makes sepgc the default placement.",
    source: "Kang et al., 2020",
    settings: {},
    results,
    defaults: { "placement.type": "sepgc" },
  }),
] as const;
