import { flag, orDuration, real, whole } from "../setting.js";

const max = Number.MAX_SAFE_INTEGER;

export const replaySettings = {
  warmup: orDuration(
    whole(
      "Requests to replay first, or a time such as 30min. Their state is kept, and the counters restart.",
      {
        default: 0,
        max,
      },
    ),
  ),
  limit: orDuration(
    whole("Stop after this many requests, or at a time such as 2h, counting the warm-up and every repeat.", {
      min: 1,
      max,
    }),
  ),
  speed: real("The trace's times are divided by this, so 2 doubles the load.", {
    default: 1,
    min: 0.000001,
    max: 1_000_000,
  }),
  repeat: whole("How many times to replay the trace, end to end.", { default: 1, min: 1 }),
  firstPassWrites: flag(
    "The first pass over the trace writes what it would read. With repeat and warmup, this is FlashSim's warm-up.",
    { default: false },
  ),
  queueDepth: whole("Keep this many requests outstanding, and ignore the trace's clock.", {
    min: 1,
    max: 65536,
  }),
};
