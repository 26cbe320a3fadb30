import type { Trace } from "@nandlab/trace";

/** What a run needs of a trace's files, or of a program's requests. `bytes` and a pass's `bytesRead` give progress. */
export type RequestSource = Pick<Trace, "bytes" | "hasPipe" | "read" | "allowManyPassesHere"> &
  Partial<Pick<Trace, "jobFile">>;
