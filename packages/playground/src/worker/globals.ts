// The globals that the readers and path-browserify expect, which the bundler injects.
import { Buffer } from "buffer/index.js";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const decodeSlowly = Buffer.prototype.toString;

// Logs are decoded whole, and the package's own decoder would be most of their time.
Buffer.prototype.toString = function (this: Buffer, encoding = "utf8", start = 0, end = this.length): string {
  if (encoding !== "utf8") return decodeSlowly.call(this, encoding, start, end);
  return decoder.decode(Uint8Array.prototype.subarray.call(this, start, end));
};

const cwd = (): string => "/";

export { Buffer, cwd as "process.cwd" };
