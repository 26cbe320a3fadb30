import type { Socket } from "node:net";
import { MIB } from "@nandlab/config";
import type { LiveDrive } from "../drive/drive.js";
import { negotiate } from "./handshake.js";
import { Inbox } from "./inbox.js";
import { ProtocolError, type Reader } from "./protocol.js";
import { type Replies, transmit } from "./transmission.js";

/** Past either limit, a client's next request waits in its socket. That is what bounds the server's memory. */
const MAX_REQUESTS_IN_FLIGHT = 1024;
const MAX_REPLY_BYTES = 16 * MIB;
/** What a write that waits in the socket's own queue is reckoned to cost beside its bytes. */
const WRITE_OVERHEAD_BYTES = 1024;
/** Replies up to this size are copied together, to be sent by one system call. */
const GATHERED_BYTES = 1 << 18;
const MAGIC_BYTES = 4;

/** One client: feeds its bytes to the protocol's readers, as fast as it takes their replies. */
export class Connection implements Replies {
  private readonly inbox = new Inbox();
  /** Undefined once no more requests are taken. */
  private reader: Reader | undefined = this.converse();
  private wantedBytes = 0;
  private hasInputEnded = false;
  private isClosing = false;
  private inFlight = 0;
  /** In replies that are announced, gathered in the outbox, or not yet taken by the client. */
  private replyBytes = 0;
  private outbox: Buffer[] = [];
  private outboxBytes = 0;
  private isPumpDue = false;

  constructor(
    private readonly socket: Socket,
    private readonly drive: LiveDrive,
    private readonly onNotice: (message: string) => void,
  ) {
    const endInput = (): void => {
      this.hasInputEnded = true;
      this.pump();
    };
    socket.on("data", (chunk: Buffer) => {
      if (this.reader !== undefined) this.inbox.add(chunk);
      drive.pacer.receive(() => this.pump());
    });
    socket.on("end", endInput);
    socket.on("close", endInput);
    // A client that vanishes is a disconnection like any other, and `close` follows.
    socket.on("error", () => {});
    this.resume(undefined);
    this.pump();
  }

  expect(bytes: number): void {
    this.inFlight++;
    this.replyBytes += bytes;
  }

  fulfil(bytes: number, reply: Buffer): void {
    this.inFlight--;
    this.replyBytes -= bytes;
    this.send(this.drive.pacer.isAhead && !this.isPumpDue ? this.wakeClient(reply) : reply);
    if (this.isPumpDue) return;
    this.isPumpDue = true;
    process.nextTick(() => this.pump());
  }

  /** Takes no more requests. Those in flight are still answered. */
  stop(): void {
    this.reader = undefined;
  }

  destroy(): void {
    this.sendOutbox();
    this.socket.destroy();
  }

  private *converse(): Reader {
    if (yield* negotiate(this.drive.sizeBytes, (message) => this.send(message)))
      yield* transmit(this.drive, this);
  }

  private get hasRoom(): boolean {
    return this.inFlight < MAX_REQUESTS_IN_FLIGHT && this.replyBytes < MAX_REPLY_BYTES;
  }

  private pump(): void {
    this.isPumpDue = false;
    this.sendOutbox();
    while (this.reader !== undefined && this.hasRoom) {
      const message = this.inbox.take(this.wantedBytes);
      if (message === undefined) break;
      this.resume(message);
    }
    if (this.hasInputEnded && this.hasRoom && this.reader !== undefined) {
      if (!this.inbox.isEmpty) this.onNotice("A client left in the middle of a message, which was dropped.");
      this.stop();
    }
    this.sendOutbox();
    if (this.hasRoom) this.socket.resume();
    else this.socket.pause();
    if (this.reader === undefined && this.inFlight === 0) this.close();
  }

  private resume(message: Buffer | undefined): void {
    try {
      const step = (this.reader as Reader).next(message as Buffer);
      if (step.done) this.stop();
      else this.wantedBytes = step.value;
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      this.onNotice(`A client was disconnected: ${error.message}.`);
      this.stop();
    }
  }

  /**
   * A client that sleeps takes tens of microseconds to wake. So it gets the magic number, which starts every reply
   * and says nothing of any, while the reply still waits for its time. Returns the rest of the reply.
   */
  private wakeClient(reply: Buffer): Buffer {
    this.send(reply.subarray(0, MAGIC_BYTES));
    this.sendOutbox();
    return reply.subarray(MAGIC_BYTES);
  }

  private send(message: Buffer): void {
    if (this.outboxBytes + message.length > GATHERED_BYTES) this.sendOutbox();
    this.outbox.push(message);
    this.outboxBytes += message.length;
    this.replyBytes += message.length;
  }

  private sendOutbox(): void {
    const { outbox, outboxBytes } = this;
    if (outbox.length === 0) return;
    this.outbox = [];
    this.outboxBytes = 0;
    this.replyBytes += WRITE_OVERHEAD_BYTES;
    // The callback also comes if the client has gone.
    this.socket.write(
      outbox.length === 1 ? (outbox[0] as Buffer) : Buffer.concat(outbox, outboxBytes),
      () => {
        const wasFull = !this.hasRoom;
        this.replyBytes -= outboxBytes + WRITE_OVERHEAD_BYTES;
        if (wasFull) this.pump();
      },
    );
  }

  /** The socket closes only once the image is synced, so a client that waits for that knows its data is safe. */
  private close(): void {
    if (this.isClosing) return;
    this.isClosing = true;
    this.drive.perform({ kind: "settle" }, () => this.socket.destroySoon());
  }
}
