// Turns a strace log of ntfs-3g into a fio log, as if a write-back cache like Windows' lay below it. A file's
// contents pass at once. Metadata waits for the next fsync, in pages, and neighbours are then written together.
// With --end-to-end, the contents are also moved to follow one another, in space that the metadata leaves free.
import { readFileSync } from "node:fs";

const PAGE_BYTES = 4096;
/** The longest write of the USB mass storage driver. */
const LONGEST_WRITE = 65_536;
/** record.sh fills every file with ones. */
const CONTENTS = String.raw`\1\1\1\1`;

const calls = readFileSync(0, "latin1")
  .split("\n")
  .filter((line) => /^\d+ +(pwrite64|fsync)\(/.test(line))
  .map((line) => {
    if (/^\d+ +fsync/.test(line)) return { isSync: true };
    const [, start, offset, length] = line.match(/"(.*)"(?:\.\.\.)?, \d+, (\d+)\) += (\d+)$/);
    return { isContents: start === CONTENTS, offset: Number(offset), length: Number(length) };
  });

function* pagesOf({ offset, length }) {
  for (let page = offset - (offset % PAGE_BYTES); page < offset + length; page += PAGE_BYTES) yield page;
}

function layEndToEnd() {
  const metadata = calls.filter(({ isSync, isContents }) => !isSync && !isContents);
  const taken = new Set(metadata.flatMap((write) => [...pagesOf(write)]));
  const contents = calls.filter(({ isContents }) => isContents);
  let next = contents[0].offset;
  for (const write of contents) {
    write.offset = next;
    while ([...pagesOf(write)].some((page) => taken.has(page))) write.offset += PAGE_BYTES;
    next = write.offset + Math.ceil(write.length / PAGE_BYTES) * PAGE_BYTES;
  }
}

function joined(pages) {
  const runs = [];
  for (const page of [...pages].sort((one, other) => one - other)) {
    const last = runs.at(-1);
    if (last && last.offset + last.length === page && last.length < LONGEST_WRITE) last.length += PAGE_BYTES;
    else runs.push({ offset: page, length: PAGE_BYTES });
  }
  return runs;
}

if (process.argv.includes("--end-to-end")) layEndToEnd();
const writes = [];
const dirty = new Set();
for (const call of [...calls, { isSync: true }]) {
  if (call.isContents) writes.push(call);
  else if (!call.isSync) for (const page of pagesOf(call)) dirty.add(page);
  else {
    writes.push(...joined(dirty));
    dirty.clear();
  }
}
const lines = writes.map(({ offset, length }) => `v write ${offset} ${length}`);
console.log(["fio version 2 iolog", "v add", "v open", ...lines].join("\n"));
