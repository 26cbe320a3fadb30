// Does jobs in workers, and shows how far they are.
import { NandlabError, reviveError } from "@nandlab/engine";
import { TraceError } from "@nandlab/trace/errors";
import type { Files, Jobs, Order, Outcome, Reply, Status } from "../jobs.js";
import { button, element } from "./dom.js";
import { SAMPLE_FILES, WORKER } from "./embedded.js";

function blobOf(base64: string): Blob {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Blob([bytes]);
}

const samples: Files = new Map(Object.entries(SAMPLE_FILES).map(([name, base64]) => [name, blobOf(base64)]));
const script = new Response(blobOf(WORKER).stream().pipeThrough(new DecompressionStream("gzip")))
  .blob()
  .then((text) => URL.createObjectURL(new Blob([text], { type: "text/javascript" })));

/** One job at a time, each in a new worker: ending that stops the job wherever it is, and frees its memory. */
export class Runner {
  readonly stopButton: HTMLElement;
  private readonly bar = element("progress", { hidden: true, ariaLabel: "Progress" });
  /** Changes too often to be read out. */
  private readonly detail = element("span");
  private readonly news = element("span", { role: "status" });
  readonly meter = element("div", { className: "meter" }, this.bar, this.detail, this.news);
  private cancel: (() => void) | undefined;

  constructor(stopText: string) {
    this.stopButton = button(stopText, () => this.stop());
    this.show(undefined);
  }

  /** Resolves to undefined if the job is stopped, or another takes its place. */
  async run<Name extends keyof Jobs>(order: Order<Name>): Promise<Outcome<Name> | undefined> {
    this.say("");
    const address = await script;
    this.cancel?.();
    this.show({ text: "Starting", fraction: null });
    const worker = new Worker(address);
    return new Promise<Outcome<Name> | undefined>((resolve, reject) => {
      const end = (settle: () => void): void => {
        worker.onmessage = null;
        worker.terminate();
        this.cancel = undefined;
        this.show(undefined);
        settle();
      };
      this.cancel = () => end(() => resolve(undefined));
      worker.onerror = ({ message }) =>
        end(() =>
          reject(
            new NandlabError(`The run ended early (${message}). If memory ran out, lower device.capacity.`),
          ),
        );
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("status" in data) this.show(data.status);
        else
          end(() =>
            "error" in data
              ? reject(reviveError(data.error, TraceError))
              : resolve(data.value as Outcome<Name>),
          );
      };
      worker.postMessage({ ...order, files: new Map([...samples, ...order.files]) });
    });
  }

  get isBusy(): boolean {
    return this.cancel !== undefined;
  }

  stop(): void {
    if (this.cancel === undefined) return;
    this.cancel();
    this.say("Stopped.");
  }

  say(text: string): void {
    this.news.textContent = text;
  }

  private show(status: Status | undefined): void {
    // A button that is disabled outright would drop the keyboard's focus.
    this.stopButton.ariaDisabled = String(status === undefined);
    this.bar.hidden = status === undefined;
    this.detail.textContent = status?.text ?? "";
    if (typeof status?.fraction === "number") this.bar.value = status.fraction;
    else this.bar.removeAttribute("value");
  }
}
