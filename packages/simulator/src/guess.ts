// The default run in one pass. A long trace has often shown its span early, so the replay starts on the device that
// its head needs, and the scan goes on beside it. A wrong guess costs the replay so far, and never changes a result.
import { largestCapacity, MIB, Resolved, type Selection } from "@nandlab/config";
import { type RequestBatch, SettingsError } from "@nandlab/engine";
import { ExactSurvey, type Pass, Trace } from "@nandlab/trace";
import { Pacer, type SimulateOptions } from "./progress.js";
import type { RequestSource } from "./request-source.js";
import { allowScan, following, type Survey, surveyWhole } from "./survey.js";
import { scan } from "./volumes.js";

/** A shorter trace is kept in memory by its scan, and so is parsed once anyway. */
const LEAST_TRACE_BYTES = 56 * MIB;
const LEAST_HEAD_SHARE = 0.02;
/** Further into the trace, it is cheaper to finish the scan than to guess again. */
const LATEST_GUESS_SHARE = 0.25;
/** The head ends when it is this many times as long as the part of it in which the device grew. */
const CALM_FACTOR = 3;

/** Where the replay costs much more than the scan, there is little to win and much to lose. */
export function isWorthGuessing(trace: RequestSource, selection: Selection): trace is Trace {
  const { ftl, buffer, hostCache, placement, controller } = selection.policies;
  return (
    trace instanceof Trace &&
    (trace.bytes ?? 0) >= LEAST_TRACE_BYTES &&
    selection.value("device.capacity") === "auto" &&
    ftl.name === "page" &&
    controller.name === "in-order" &&
    [buffer, hostCache, placement].every(({ name }) => name === "none") &&
    selection.value("trace.addresses") !== "compact" &&
    selection.value("trace.sample") === "auto" &&
    selection.value("device.age") === 0 &&
    !selection.value("verify")
  );
}

/** A survey that knows the device which the requests so far would get, and when that last changed. */
class Fitting extends ExactSurvey {
  /** Undefined unless the addresses stay as they are, on a device that can run. */
  device: Resolved | undefined;
  private spanBytes = -1;
  private grewUntil = 0;

  constructor(
    private readonly selection: Selection,
    private readonly traceBytes: number,
  ) {
    super(selection.value("trace.volumes") === "merge");
  }

  get capacity(): unknown {
    return this.device?.value("device.capacity");
  }

  /** Follows `add`. Returns whether the device has been the same for long enough to start on. */
  hasSettled({ facts, bytesRead }: Pass, requests: number): boolean {
    const earlier = this.capacity;
    const isOneVolume = facts.volumes.length === 1 || this.selection.value("trace.volumes") === "merge";
    if (isOneVolume) this.fit(this.finish(facts.volumes).spanBytes);
    else this.device = undefined;
    if (this.device === undefined || this.capacity !== earlier) this.grewUntil = requests;
    return requests >= CALM_FACTOR * this.grewUntil && bytesRead >= LEAST_HEAD_SHARE * this.traceBytes;
  }

  private fit(spanBytes: number): void {
    if (spanBytes === this.spanBytes) return;
    this.spanBytes = spanBytes;
    this.device = undefined;
    try {
      if (spanBytes <= largestCapacity(this.selection)) this.device = Resolved.of(this.selection, spanBytes);
    } catch (error) {
      if (!(error instanceof SettingsError)) throw error;
    }
  }
}

/** A survey of the device that the requests so far need. From a request that changes it, the pass only scans. */
function guess(trace: Trace, selection: Selection, fitting: Fitting, options: SimulateOptions): Survey {
  const guessed = fitting.capacity;
  async function* follow(pass: Pass, batches: Pass["batches"]): AsyncGenerator<RequestBatch> {
    const pacer = new Pacer("scan", trace, options);
    let isRight = true;
    for await (const batch of batches) {
      fitting.add(batch);
      const hasSettled = fitting.hasSettled(pass, pacer.requests + batch.count);
      isRight &&= fitting.capacity === guessed;
      if (isRight) {
        pacer.requests += batch.count;
        yield batch;
        continue;
      }
      await pacer.advance(pass, batch.count);
      if (hasSettled && pass.bytesRead < LATEST_GUESS_SHARE * (trace.bytes ?? 0)) {
        survey.revise = async () => guess(trace, selection, fitting, options);
        return;
      }
    }
    if (isRight) return;
    pacer.end();
    survey.revise = () => surveyWhole(trace, selection, options, fitting.finish(pass.facts.volumes));
  }
  const survey: Survey = {
    settings: fitting.device as Resolved,
    warnings: [],
    source: following(trace, follow),
  };
  return survey;
}

export async function surveyHead(
  trace: Trace,
  selection: Selection,
  options: SimulateOptions,
): Promise<Survey> {
  await allowScan(trace);
  const fitting = new Fitting(selection, trace.bytes ?? 0);
  // A head is read before a second thread would have started.
  const map = await scan(Trace.borrow(trace.lend()), fitting, options, (pass, requests) =>
    fitting.hasSettled(pass, requests),
  );
  trace.keepUpTo(0);
  return map === undefined
    ? guess(trace, selection, fitting, options)
    : surveyWhole(trace, selection, options, map);
}
