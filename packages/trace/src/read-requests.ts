import { suggest } from "@nandlab/config";
import type { RequestBatch } from "@nandlab/engine";
import { ClockWatch, compareClocks } from "./clock-watch.js";
import { detect } from "./detect.js";
import { TraceError } from "./errors.js";
import type { CaptureFile } from "./formats/linux/capture.js";
import type { TraceFile } from "./input/location.js";
import { mergeByTime } from "./merge.js";
import type { Reading, RequestStream } from "./reading.js";
import { Batcher } from "./request.js";

/** A file, or the description of a generated workload. */
export type Source = TraceFile | string;

/** Opens the sources of a pass, and closes them however the pass ends. */
class SourceOpener {
  readonly all: RequestStream[] = [];
  readonly emptyNames: string[] = [];
  private readonly opened: AsyncGenerator[] = [];
  /** blktrace writes a file for each CPU, and the events of one I/O may be in several. */
  private readonly perCpuFiles = new Map<string, CaptureFile[]>();

  constructor(private readonly reading: Reading) {}

  async open(file: Source): Promise<void> {
    const { reading } = this;
    if (typeof file === "string") {
      this.all.push((await import("./generators/index.js")).generate(file, reading));
      return;
    }
    const onRead = (bytes: number): void => {
      reading.bytesRead += bytes;
    };
    const { recognized, chunks } = await detect(file, reading.options, { onRead });
    this.opened.push(chunks);
    const { name } = file;
    for (const { code, message } of [...file.warnings, ...(recognized?.warnings ?? [])])
      reading.warn(code, message);
    if (recognized === undefined) {
      this.emptyNames.push(name);
      return;
    }
    const { format, timeUnit, offsetUnit, sizeUnit } = recognized;
    const source = reading.facts.files.push({ name, format, timeUnit, offsetUnit, sizeUnit }) - 1;
    if ("readEvents" in recognized) {
      const preview = async () => (await detect(file, reading.options, { isPreview: true })).chunks;
      await this.addToCapture({ name, source, format: recognized, chunks, preview });
      return;
    }
    const batcher = new Batcher(name, timeUnit, reading);
    const stream = {
      batches: recognized.read(chunks, batcher),
      source,
      originNs: () => batcher.originNs,
    };
    this.all.push(new ClockWatch(stream, reading));
  }

  async close(): Promise<void> {
    for (const chunks of this.opened) await chunks.return(undefined);
  }

  /** One run of blktrace puts NAME.blktrace.CPU in one folder for each device. A device under two names is of two runs. */
  private captureOf({ name, format }: CaptureFile): string {
    const [, folder = "", stem = ""] = /^(.*?)([^/\\]*)\.blktrace\.\d+[^/\\]*$/.exec(name) ?? [];
    const others = this.perCpuFiles.get(folder) ?? [];
    const isRepeat = others.some(
      (other) =>
        other.format.device === format.device && stem !== "" && !other.name.startsWith(`${folder}${stem}.`),
    );
    return isRepeat ? `${folder}${stem}` : folder;
  }

  private async addToCapture(file: CaptureFile): Promise<void> {
    const files = [file];
    if (file.format.format === "blktrace") {
      const key = this.captureOf(file);
      if (this.perCpuFiles.get(key)?.push(file)) return;
      this.perCpuFiles.set(key, files);
    }
    const { Capture } = await import("./formats/other-formats.js");
    this.all.push(new ClockWatch(new Capture(files, this.reading), this.reading));
  }
}

/** Passes a stream on, and warns if another file has used one of its volumes. `users` has each volume's first. */
function claimingVolumes(stream: RequestStream, users: RequestStream[], reading: Reading): RequestStream {
  const nameOf = (user: RequestStream): string | undefined =>
    user instanceof ClockWatch ? user.name : reading.facts.files[user.source as number]?.name;
  async function* batches(): AsyncGenerator<RequestBatch> {
    let isShared = false;
    for await (const batch of stream.batches) {
      for (let index = 0; index < batch.count && !isShared; index++) {
        const volume = batch.volume(index);
        users[volume] ??= stream;
        const user = users[volume];
        // Generators are named together in order to share their span.
        isShared = user !== stream && (user instanceof ClockWatch || stream instanceof ClockWatch);
        if (!isShared) continue;
        reading.warn(
          "shared-volume",
          `${nameOf(user)} and ${nameOf(stream)} both use volume ${reading.facts.volumes[volume]}, so they share its addresses. ` +
            "That is right for parts of one trace, but two logs of the same I/O replay it twice. To give each file its own, add --set trace.volumes=per-file",
        );
      }
      yield batch;
    }
  }
  return { batches: batches(), source: stream.source, originNs: () => stream.originNs() };
}

async function* merged(streams: readonly RequestStream[], reading: Reading): AsyncGenerator<RequestBatch> {
  const { limit, volumes = "separate", align } = reading.options;
  const users: RequestStream[] = [];
  const watched =
    volumes === "separate" ? streams.map((stream) => claimingVolumes(stream, users, reading)) : streams;
  yield* mergeByTime(watched, limit, align === "start");
  if (align === undefined) compareClocks(streams, reading);
}

/** Only their names show which of fio's logs are of one job, and an I/O log may have any name. */
function warnOfFioLogs(reading: Reading): void {
  const [ioLog, latencyLog] = ["fio", "fio-latency"].map((wanted) =>
    reading.facts.files.find(({ format }) => format === wanted),
  );
  if (ioLog === undefined || latencyLog === undefined) return;
  reading.warnAlso(
    "repeated-logs",
    ioLog.name,
    `If ${ioLog.name} and ${latencyLog.name} are of one job, each I/O is replayed twice: name only the first.`,
  );
}

function noRequests(sources: readonly Source[], reading: Reading): TraceError {
  const names = sources.map((source) => (typeof source === "string" ? source : source.name)).join(", ");
  const others = reading.droppedVolumes;
  if (others.length === 0) {
    const skipped = reading.facts.warnings.find(({ code }) => code === "skipped-lines");
    const [file] = reading.facts.files;
    if (file !== undefined && skipped === undefined) {
      const remedy = file.format === "ftrace" ? " Record the event block:block_rq_issue." : "";
      return new TraceError(`${names} is read as ${file.format}, and holds no request.${remedy}`);
    }
    return new TraceError(
      `${names} is empty: it holds no request that can be read. ${skipped?.message ?? ""}`.trim(),
    );
  }
  const wanted = String(reading.options.volume);
  return new TraceError(
    `${names} has no volume ${wanted} for trace.volume. ${suggest(wanted, others.slice(0, 20))}`,
  );
}

/** One pass over a trace, on this thread. No batch is empty. */
export async function* readRequests(
  sources: readonly Source[],
  reading: Reading,
): AsyncGenerator<RequestBatch> {
  const opener = new SourceOpener(reading);
  try {
    for (const source of sources) await opener.open(source);
    if (opener.emptyNames.length > 0)
      reading.warn("empty-files", `These files are empty: ${opener.emptyNames.join(", ")}.`);
    warnOfFioLogs(reading);
    const [first, second] = opener.all;
    let isEmpty = true;
    for await (const batch of first !== undefined && second === undefined
      ? first.batches
      : merged(opener.all, reading)) {
      isEmpty = false;
      const count = batch.firstFrom(reading.options.untilNs ?? Infinity);
      if (count < batch.count) [batch.count, reading.facts.isCut] = [count, true];
      if (count > 0) yield batch;
      if (reading.facts.isCut) break;
    }
    if (isEmpty) throw noRequests(sources, reading);
  } finally {
    await opener.close();
  }
}
