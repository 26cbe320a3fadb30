#!/usr/bin/env bash
# Records this folder's traces again: the writes that ntfs-3g makes as each archive of Chang et al. is copied to a
# new 2 GB volume, less those that write-back.mjs absorbs.
# Needs Linux, strace, ntfs-3g, xz, and the right to mount with FUSE.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
image=$scratch/volume.img
mounted=$scratch/mounted
trap 'if mountpoint -q "$mounted"; then fusermount -u "$mounted"; fi; rm -rf "$scratch"' EXIT
mkdir "$mounted"

# Metadata is written back after so many new files and directories. This is fitted: of all whole numbers, it comes
# nearest to the 60,457 requests of the Linux source in the paper's Table 4.
period=4

# save NAME [--end-to-end]: the last recording.
save() {
  node "$here/write-back.mjs" "${@:2}" <"$scratch/log" | xz -6 >"$scratch/trace"
  mv "$scratch/trace" "$here/$1.iolog.xz"
}

# record NAME CHAINS DEPTH FILES BYTES: chains of nested directories in the root, and files dealt out to their ends.
record() {
  rm -f "$image"
  truncate -s 2000000000 "$image"
  mkntfs -F -Q -q -c 4096 "$image" 2>/dev/null
  strace -f --seccomp-bpf -o "$scratch/log" -s4 -e trace=pwrite64,fsync -P "$image" \
    ntfs-3g -o no_detach,big_writes "$image" "$mounted" >/dev/null 2>&1 &
  until mountpoint -q "$mounted"; do
    kill -0 $!
    sleep 0.1
  done
  # Without O_DIRECT, the kernel may hand ntfs-3g a file in pieces of 4 KiB, each with its own metadata writes.
  node -e '
    const root = process.argv[1];
    const [period, chains, depth, files, bytes] = process.argv.slice(2).map(Number);
    const { O_CREAT, O_WRONLY, O_DIRECT } = fs.constants;
    const contents = Buffer.alloc(65536, 1);
    const volume = fs.openSync(root);
    let made = 0;
    const count = () => ++made % period === 0 && fs.fsyncSync(volume);
    for (let chain = 0; chain < chains; chain++) {
      let folder = root;
      for (let level = 0; level < depth; level++) {
        fs.mkdirSync((folder += `/d${chain}`));
        count();
      }
      for (let file = 0; file * chains + chain < files; file++) {
        const opened = fs.openSync(`${folder}/f${file}`, O_CREAT | O_WRONLY | O_DIRECT);
        for (let at = 0; at < bytes; at += 65536) fs.writeSync(opened, contents, 0, Math.min(65536, bytes - at));
        fs.closeSync(opened);
        count();
      }
    }' "$mounted" "$period" "${@:2}"
  fusermount -u "$mounted"
  wait $!
  save "$1"
}

for count in 1000 5000 10000; do
  record "B-$count" $count 1 0 0
  record "C-$count" 1000 $((count / 1000)) 1000 10240
  record "A-$count" 1 0 $count $((102400000 / count))
done
save A-10000-end-to-end --end-to-end
record small-files 1 0 20000 5120
save small-files-end-to-end --end-to-end
record linux 1201 1 19536 11264
save linux-end-to-end --end-to-end
record photo 1 1 214 $((985 * 1024))
record mp3 5 1 47 $((4488 * 1024))
record video 1 1 2 $((104 * 1024 * 1024))
