/**
 * Node undoes what `nohup` does to SIGHUP, and leaves no trace of it. But `nohup` also takes the output off the
 * terminal, and a command that prints to no terminal has no reason to end with one.
 */
export function outlivesHangUp(): boolean {
  return !process.stdout.isTTY && !process.stderr.isTTY;
}
