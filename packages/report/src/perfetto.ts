// A run's activity in Chrome's trace-event JSON, which Perfetto opens. The format counts in microseconds.
import { PARTS } from "@nandlab/engine";
import type { ActivitySink, DieStep, Levels, ServedRequest } from "@nandlab/simulator";

/** The format's processes, which a viewer shows as groups of tracks. */
const GROUPS = { Requests: 1, Levels: 2, Dies: 3, Channels: 4 };
/** No two threads may share a number, even in different processes. */
const FIRST_THREAD = 10;
const CHUNK_CHARACTERS = 1 << 16;

const microseconds = (ns: number): number => Math.round(ns) / 1000;

/** Writes each event as it comes, one a line. */
export class PerfettoWriter implements ActivitySink {
  private text = "";
  private separator = "";
  private dies = 0;

  constructor(private readonly output: { write(text: string): void; restart(): void }) {}

  start(dies: number, channels: number): void {
    this.output.restart();
    this.text = '{"displayTimeUnit":"ns","traceEvents":[\n';
    this.separator = "";
    this.dies = dies;
    for (const [name, pid] of Object.entries(GROUPS)) this.label("process", pid, pid, name);
    for (let die = 0; die < dies; die++) this.label("thread", GROUPS.Dies, FIRST_THREAD + die, `Die ${die}`);
    for (let channel = 0; channel < channels; channel++)
      this.label("thread", GROUPS.Channels, FIRST_THREAD + dies + channel, `Channel ${channel}`);
  }

  step({ die, channel, step, cause, startNs, endNs }: DieStep): void {
    const slice = {
      ph: "X",
      name: step === "suspension" ? step : `${cause} ${step}`,
      cat: cause,
      ts: microseconds(startNs),
      dur: microseconds(Math.round(endNs) - Math.round(startNs)),
    };
    this.add({ ...slice, pid: GROUPS.Dies, tid: FIRST_THREAD + die });
    if (step === "transfer")
      this.add({ ...slice, pid: GROUPS.Channels, tid: FIRST_THREAD + this.dies + channel, args: { die } });
  }

  /** Requests overlap, so each is a pair of asynchronous events. */
  request({ number, op, isSlowest, arrivalNs, latencyNs, partsNs, facts }: ServedRequest): void {
    const event = {
      name: isSlowest ? `slowest ${op}` : op,
      cat: "request",
      id2: { local: `0x${number.toString(16)}` },
      pid: GROUPS.Requests,
      tid: GROUPS.Requests,
    };
    const parts = PARTS.flatMap((part, at) =>
      partsNs[at] ? [[`${part}Us`, microseconds(partsNs[at])]] : [],
    );
    const args = { ...facts, latencyUs: microseconds(latencyNs), ...Object.fromEntries(parts) };
    this.add({ ph: "b", ...event, ts: microseconds(arrivalNs), args });
    this.add({ ph: "e", ...event, ts: microseconds(arrivalNs + latencyNs) });
  }

  levels(timeNs: number, { freeBlocks, cachedBytes }: Levels): void {
    const counter = { ph: "C", ts: microseconds(timeNs), pid: GROUPS.Levels, tid: GROUPS.Levels };
    if (freeBlocks >= 0) this.add({ ...counter, name: "Free", args: { superblocks: freeBlocks } });
    this.add({ ...counter, name: "Write cache", args: { bytes: cachedBytes } });
  }

  end(): void {
    this.output.write(`${this.text}\n]}\n`);
  }

  private label(kind: "process" | "thread", pid: number, tid: number, name: string): void {
    const event = { ph: "M", cat: "__metadata", ts: 0, pid, tid };
    this.add({ ...event, name: `${kind}_name`, args: { name } });
    this.add({ ...event, name: `${kind}_sort_index`, args: { sort_index: tid } });
  }

  private add(event: object): void {
    this.text += this.separator + JSON.stringify(event);
    this.separator = ",\n";
    if (this.text.length < CHUNK_CHARACTERS) return;
    this.output.write(this.text);
    this.text = "";
  }
}
