import { Selection, type SettingsArgument, type SharedSettings } from "@nandlab/config";
import { OP_NAMES, type OpName, RequestBatch } from "@nandlab/engine";
import { GENERATOR_PREFIX, Trace } from "@nandlab/trace";
import type { TraceName } from "./platform-types.js";
import type { Warning } from "./result/result.js";
import { readOptionsOf, traceNamesOf } from "./trace-arguments.js";
import { scanVolumes } from "./volumes.js";

/** A request of a trace. `fua` and `handle` are there only where the trace sets them. */
export interface TracedRequest {
  op: OpName;
  offset: number;
  length: number;
  /** From the trace's first request. */
  timeUs: number;
  /** Its volume's name, as in `trace.volume` and a result's `volumes`. */
  volume: string;
  fua?: boolean;
  handle?: number;
}

/** Each loop over it reads the trace anew. */
export interface TracedRequests extends AsyncIterable<TracedRequest> {
  /** What the reading found amiss, such as a guessed format. It is complete when a loop has ended. */
  readonly warnings: readonly Warning[];
}

function requestAt(batch: RequestBatch, index: number, volumes: readonly string[]): TracedRequest {
  const request: TracedRequest = {
    op: OP_NAMES[batch.op(index)],
    offset: batch.offset(index),
    length: batch.length(index),
    timeUs: batch.timeNs(index) / 1000,
    volume: volumes[batch.volume(index)] as string,
  };
  if (batch.isForced(index)) request.fua = true;
  if (batch.handle(index) > 0) request.handle = batch.handle(index);
  return request;
}

export class TraceReader implements TracedRequests {
  warnings: readonly Warning[] = [];

  constructor(
    private readonly names: readonly string[],
    private readonly selection: Selection,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<TracedRequest> {
    const trace = await Trace.open(this.names, readOptionsOf(this.selection));
    try {
      const mustPlace = this.mayMoveAddresses && (await trace.allowManyPassesHere());
      // With a capacity given, a scan compacts only when told to.
      const selection = this.selection.with({ device: { capacity: 1 } });
      const volumes = mustPlace ? await scanVolumes(trace, selection, {}) : undefined;
      const pass = await trace.read();
      let placed = new RequestBatch(0);
      for await (const batch of pass.batches) {
        if (placed.capacity < batch.count) placed = new RequestBatch(batch.count);
        placed.copyFrom(batch, 0, batch.count);
        volumes?.map.apply(placed);
        for (let index = 0; index < placed.count; index++) yield requestAt(placed, index, pass.facts.volumes);
      }
      this.warnings = [...pass.facts.warnings, ...(volumes?.warnings ?? [])];
    } finally {
      trace.close();
    }
  }

  /** Whether it takes a scan to know where the addresses go. */
  private get mayMoveAddresses(): boolean {
    const { names, selection } = this;
    if (selection.value("trace.addresses") === "compact") return true;
    const isOneGenerator = names.length === 1 && names[0]?.startsWith(GENERATOR_PREFIX);
    return !isOneGenerator && selection.value("trace.volumes") !== "merge";
  }
}

/** A trace's requests, in the shape that `submit` and `simulate` take, with its volumes placed as a run places them. */
export function readTrace<Given extends SharedSettings = never>(
  trace: TraceName | readonly TraceName[],
  settings: SettingsArgument<Given> = {},
): TracedRequests {
  return new TraceReader(traceNamesOf(trace), Selection.strict(settings));
}
