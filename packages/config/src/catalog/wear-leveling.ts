import { counted } from "../member.js";
import { policy } from "../policy.js";
import { whole } from "../setting.js";

export const wearLevelingPolicies = [
  policy({ name: "none", summary: "Reuses blocks in the order in which they were erased.", settings: {} }),
  policy({ name: "dynamic", summary: "Opens the least-worn free block.", settings: {} }),
  policy({
    name: "static",
    summary: "Dynamic, and also moves the data out of a block that lags in wear.",
    settings: {
      threshold: whole("The spread of erase counts past which data is moved.", {
        scale: "none",
        default: 16,
        minimum: { rule: "any erase makes a spread of one", of: () => 1 },
      }),
    },
    results: { movedBlocks: counted("writes", "Physical blocks whose data was moved to level the wear.") },
  }),
] as const;
