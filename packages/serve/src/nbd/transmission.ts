// The requests that follow the handshake, and their simple replies.
import type { LiveDrive, Operation } from "../drive/drive.js";
import { isOutOfSpace } from "../drive/image.js";
import {
  Command,
  CommandFlag,
  MAX_PAYLOAD_BYTES,
  Magic,
  ProtocolError,
  type Reader,
  Status,
  skip,
} from "./protocol.js";

const REQUEST_BYTES = 28;
const REPLY_BYTES = 16;

/** Where replies go. Each is announced when its request is taken, so that its memory is counted meanwhile. */
export interface Replies {
  expect(bytes: number): void;
  fulfil(bytes: number, reply: Buffer): void;
}

function refusalOf(
  command: number,
  flags: number,
  offset: number,
  length: number,
  sizeBytes: number,
): number {
  const allowedFlags = CommandFlag.fua | (command === Command.writeZeroes ? CommandFlag.noHole : 0);
  if ((flags & ~allowedFlags) !== 0) return Status.EINVAL;
  const fits = offset + length <= sizeBytes;
  switch (command) {
    case Command.read:
      return fits && length <= MAX_PAYLOAD_BYTES ? Status.ok : Status.EINVAL;
    case Command.write:
      return length > MAX_PAYLOAD_BYTES ? Status.EINVAL : fits ? Status.ok : Status.ENOSPC;
    case Command.writeZeroes:
      return fits ? Status.ok : Status.ENOSPC;
    case Command.trim:
      return fits ? Status.ok : Status.EINVAL;
    default:
      return command === Command.flush ? Status.ok : Status.EINVAL;
  }
}

/** Announces a reply with room for `dataBytes`. Returns it, and the function that sends it. */
function openReply(request: Buffer, dataBytes: number, replies: Replies): [Buffer, (status: number) => void] {
  const reply = Buffer.allocUnsafe(REPLY_BYTES + dataBytes);
  reply.writeUInt32BE(Magic.simpleReply, 0);
  // The cookie is copied as two words, which is quicker than a call to `copy`.
  reply.writeInt32BE(request.readInt32BE(8), 8);
  reply.writeInt32BE(request.readInt32BE(12), 12);
  replies.expect(reply.length);
  const send = (status: number): void => {
    reply.writeUInt32BE(status, 4);
    replies.fulfil(reply.length, status === Status.ok ? reply : Buffer.from(reply.subarray(0, REPLY_BYTES)));
  };
  return [reply, send];
}

/** Hands requests to the drive, until the client says that it is leaving. */
export function* transmit(drive: LiveDrive, replies: Replies): Reader {
  for (;;) {
    const request = yield REQUEST_BYTES;
    if (request.readUInt32BE(0) !== Magic.request)
      throw new ProtocolError("a request has the wrong magic number");
    const flags = request.readUInt16BE(4);
    const command = request.readUInt16BE(6);
    // An offset too large to be exact is past the end of any image.
    const offset = request.readUInt32BE(16) * 2 ** 32 + request.readUInt32BE(20);
    const length = request.readUInt32BE(24);
    if (command === Command.disconnect) return;

    const refusal = refusalOf(command, flags, offset, length, drive.sizeBytes);
    if (refusal !== Status.ok) {
      // A client expects no reply while it is still sending. But one that claims gigabytes may never send them.
      const unread = command === Command.write ? length : 0;
      if (unread <= MAX_PAYLOAD_BYTES) yield* skip(unread);
      openReply(request, 0, replies)[1](refusal);
      if (unread > MAX_PAYLOAD_BYTES) yield* skip(unread);
      continue;
    }
    const payload = command === Command.write ? yield length : undefined;
    const [reply, send] = openReply(request, command === Command.read ? length : 0, replies);
    const isForced = (flags & CommandFlag.fua) !== 0;
    let operation: Operation;
    if (payload !== undefined) operation = { kind: "write", offset, bytes: payload, isForced };
    else if (command === Command.read)
      operation = { kind: "read", offset, into: reply.subarray(REPLY_BYTES) };
    else if (command === Command.flush) operation = { kind: "flush" };
    else if (command === Command.trim) operation = { kind: "trim", offset, length, isForced };
    else operation = { kind: "zero", offset, length, isForced, mayTrim: (flags & CommandFlag.noHole) === 0 };
    drive.perform(operation, (error) =>
      send(error === undefined ? Status.ok : isOutOfSpace(error) ? Status.ENOSPC : Status.EIO),
    );
  }
}
