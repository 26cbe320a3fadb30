import { Task, TaskQueue } from "./tasks";

/**
 * The room in the write cache, in pages. Pages enter in the order of their writes, and leave when their
 * program ends. What waits for room is a request whose data does not yet fit, or a program of such data.
 */
@final
export class WriteCache {
  /** The pages written so far, and how many of them have had room. Both may wrap. */
  private written: u32 = 0;
  private admitted: u32;
  /** Edges, each with the `written` that its task waits for as its `amount`. */
  private readonly waiters: TaskQueue = new TaskQueue();

  constructor(private readonly pages: u32) {
    this.admitted = pages;
  }

  get heldPages(): u32 {
    return min(this.written + this.pages - this.admitted, this.pages);
  }

  @inline add(): void {
    this.written++;
  }

  @inline get isOverfull(): bool {
    return i32(this.written - this.admitted) > 0;
  }

  /** Keeps an edge until all that has been written so far has room. */
  park(edge: Task): void {
    edge.amount = this.written;
    this.waiters.push(edge);
  }

  @inline remove(pages: u32): void {
    this.admitted += pages;
  }

  /** The next edge whose wait is over, or null. */
  @inline takeAdmitted(): Task | null {
    const edge = this.waiters.first;
    return edge !== null && i32(edge.amount - this.admitted) <= 0 ? this.waiters.pop() : null;
  }
}
