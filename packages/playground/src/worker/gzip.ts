// A browser's own gunzip stops after a file's first member.
import { KIB } from "@nandlab/config";
import type { Cursor } from "@nandlab/trace";
import { Z_BUF_ERROR, Z_NO_FLUSH, Z_OK, Z_STREAM_END, ZStream, zlibInflate, zlibInflateInit2 } from "pako";

/** zlib's window bits for a gzip file. */
const GZIP_WINDOW = 15 + 16;
const PIECE_BYTES = 256 * KIB;

export async function* decode(input: Cursor): AsyncGenerator<Uint8Array> {
  const [stream, output] = [new ZStream(), new Uint8Array(PIECE_BYTES)];
  for (let status: number = Z_STREAM_END; ; ) {
    const piece = await input.some(PIECE_BYTES);
    if (status === Z_STREAM_END) {
      // As in Node, a zero after a member ends the file.
      if (!piece[0]) {
        input.putBack(piece);
        if (await input.skipZeros()) throw new Error("data follow its end");
        return;
      }
      zlibInflateInit2(stream, GZIP_WINDOW);
    }
    Object.assign(stream, { input: piece, next_in: 0, avail_in: piece.length });
    Object.assign(stream, { output, next_out: 0, avail_out: output.length });
    status = zlibInflate(stream, Z_NO_FLUSH);
    input.putBack(piece.subarray(stream.next_in));
    if (stream.next_out > 0) yield output.subarray(0, stream.next_out);
    if (status === Z_BUF_ERROR) throw new Error("unexpected end of file");
    if (status !== Z_OK && status !== Z_STREAM_END) throw new Error(stream.msg);
  }
}
