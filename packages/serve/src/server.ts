import type { Server } from "node:net";
import type { Selection } from "@nandlab/config";
import { NandlabError } from "@nandlab/engine";
import type { Result } from "@nandlab/simulator";
import { LiveDrive } from "./drive/drive.js";
import { Image, isOutOfSpace, plannedSize } from "./drive/image.js";
import { fitToImage, Model, type ModelRequest } from "./drive/model.js";
import { Connection } from "./nbd/connection.js";
import { type Address, listen } from "./nbd/listener.js";
import { liveWarnings } from "./warnings.js";

/** A disk that stays full is mentioned this often. */
const REMINDER_MS = 60_000;

export interface ServerOptions {
  image: string;
  /** Of the image, if it is to be created. */
  sizeBytes?: number;
  address: Address;
  selection: Selection;
  isPaced?: boolean;
  /** Called when the image is open and the device is built. If it throws, the server does not start. */
  beforeListening?(): void;
  /** Sees each request that enters the simulation. */
  onRequest?(request: ModelRequest): void;
  /** Something that the user should know, and that the server outlives. */
  onNotice(message: string): void;
  /** The simulation has failed, so the server should be stopped. `finish` throws the reason. */
  onFailure(): void;
}

/** Serves an image over NBD, through a simulated device. To end it, call `finish`, `save` and `close`. */
export class LiveServer {
  private readonly drive: LiveDrive;
  private readonly connections = new Set<Connection>();
  private lastReminderMs = Number.NEGATIVE_INFINITY;

  private constructor(
    private readonly options: ServerOptions,
    private readonly image: Image,
    private readonly model: Model,
    private readonly listener: Server,
    readonly uri: string,
  ) {
    const { isPaced = false, onRequest, onFailure, onNotice } = options;
    this.drive = new LiveDrive(image, model, {
      isPaced,
      onRequest,
      onFailure,
      onImageError: (error) => this.remind(error),
    });
    listener.on("connection", (socket) => {
      const connection = new Connection(socket, this.drive, onNotice);
      this.connections.add(connection);
      socket.on("close", () => this.connections.delete(connection));
    });
    listener.on("drop", () =>
      onNotice(`A client was turned away: ${listener.maxConnections} are connected already.`),
    );
    listener.on("error", ({ message }) => onNotice(`A client could not be accepted: ${message}.`));
  }

  /** The socket appears only once requests can be served. */
  static async start(options: ServerOptions): Promise<LiveServer> {
    const sizeBytes = plannedSize(options.image, options.sizeBytes);
    const model = await Model.create(fitToImage(options.selection, options.image, sizeBytes));
    const image = Image.open(options.image, sizeBytes);
    let listener: Server | undefined;
    try {
      options.beforeListening?.();
      const { server, uri } = await listen(options.address);
      listener = server;
      return new LiveServer(options, image, model, server, uri);
    } catch (error) {
      listener?.close();
      image.abandon();
      throw error;
    }
  }

  get sizeBytes(): number {
    return this.image.sizeBytes;
  }

  get clients(): number {
    return this.connections.size;
  }

  /** The result so far. */
  result(): Result {
    return this.model.result();
  }

  /** Takes no more requests, drains the simulated caches, and returns the final result. */
  finish(): Result {
    for (const connection of this.connections) connection.stop();
    this.listener.close();
    const result = this.drive.finish();
    result.warnings.push(...liveWarnings(this.drive, result, this.options.onRequest !== undefined));
    // With this, the result's own settings replay a recording.
    if (this.drive.clusters?.areas.length) Object.assign(result.config.hostCache, { image: this.image.name });
    return result;
  }

  /** Resolves when the image holds everything, and is synced. If it rejects, it may be tried again. */
  async save(): Promise<void> {
    await this.drive.save().catch((cause: Error) => {
      throw new NandlabError(`Not all that was written is in ${this.image.name}: ${reasonOf(cause)}.`, {
        cause,
      });
    });
  }

  close(): void {
    for (const connection of this.connections) connection.destroy();
    this.image.close();
  }

  private remind(error: Error): void {
    if (performance.now() - this.lastReminderMs < REMINDER_MS) return;
    this.lastReminderMs = performance.now();
    const remedy = isOutOfSpace(error) ? " Unwritten data is kept in memory: make room, and flush." : "";
    this.options.onNotice(`Cannot use ${this.image.name}: ${reasonOf(error)}.${remedy}`);
  }
}

function reasonOf(error: Error): string {
  return isOutOfSpace(error) ? "its disk is full" : error.message;
}
