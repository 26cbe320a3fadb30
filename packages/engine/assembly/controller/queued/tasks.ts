import { RecordArray } from "../../collections/record-array";
import { Cause } from "../../nand/cause";
import { Ticket } from "../../nand/ticket";

export const enum Kind {
  Read,
  Program,
  Erase,
  /** A request of the host, which ends when all that it waits for has. */
  Request,
  /** Stands for the tasks that it waits for. */
  Join,
  /** Not a task: one more dependent of a task that already has one. */
  Edge,
}

/** Which of its die's queues an operation takes. */
export const enum Priority {
  /** Its place is fixed as it is issued. */
  InOrder,
  /** Paced GC's reads and erases, which join their queue when they are ready, and go ahead of the ones in order. */
  Middle,
  /** The host's reads, where they have priority. Likewise, and ahead of all others. */
  High,
  /** It stands for operations on all the dies: see `Wave`. */
  Wave,
}

/** Something that waits for other tasks, and that other tasks wait for. */
@unmanaged
export class Task {
  /** A program starts no earlier than this, and a request ends no earlier. */
  notBeforeNs: f64;
  /** The next in its queue, or in the pool. */
  next: Task | null;
  /** Those that wait for it: a task, or a list of edges that ends in one. */
  dependents: Task | null;
  /** The request that waits for this operation, if any, and the join that the next erase waits for. */
  request: Task | null;
  epoch: Task | null;
  /** How many things it still waits for. */
  waiting: u32;
  /** Tells apart the tasks that have used this place. */
  serial: u32;
  /** An operation's page, or block for an erase; or a request's number. */
  subject: u32;
  /** The sectors that a read transfers, or the pages of a program that are in the write cache. */
  amount: u32;
  /** The erases of its block that were issued before it. */
  generation: u32;
  /** The waves that were issued before it. */
  wavesBefore: u32;
  /** An operation's, in a run that is watched. */
  cause: Cause;
  die: u16;
  kind: u8;
  priority: u8;

  @inline get ticket(): Ticket {
    return (u64(this.serial) << 32) | changetype<u32>(this);
  }

  /** The task that a ticket names, or null if it has ended. */
  @inline static of(ticket: Ticket): Task | null {
    const task = changetype<Task | null>(u32(ticket));
    return task !== null && task.serial === u32(ticket >> 32) ? task : null;
  }
}

/** Tasks in the order in which they came. */
@unmanaged
export class TaskQueue {
  first: Task | null;
  private last: Task | null;

  @inline push(task: Task): void {
    task.next = null;
    if (this.first === null) this.first = task;
    else (this.last as Task).next = task;
    this.last = task;
  }

  @inline pop(): Task {
    const task = this.first as Task;
    this.first = task.next;
    return task;
  }
}

/** A fixed number of tasks. The one freed last is used first, so a light load touches little memory. */
@final
export class TaskPool {
  free: u32;
  private readonly tasks: RecordArray<Task>;
  private freed: Task | null = null;
  private firstFresh: u32 = 0;

  constructor(size: u32) {
    this.tasks = RecordArray.create<Task>(size);
    this.free = size;
  }

  @inline get size(): u32 {
    return this.tasks.length;
  }

  @inline indexOf(task: Task): u32 {
    return u32(changetype<usize>(task) - changetype<usize>(this.tasks)) / offsetof<Task>();
  }

  /** A task that waits for one thing: for its maker to release it. */
  @inline take(kind: Kind): Task {
    const freed = this.freed;
    const task = freed !== null ? freed : this.tasks[this.firstFresh++];
    this.freed = freed !== null ? freed.next : null;
    this.free--;
    task.kind = u8(kind);
    task.waiting = 1;
    task.dependents = null;
    task.request = null;
    task.epoch = null;
    return task;
  }

  @inline release(task: Task): void {
    task.serial++;
    task.next = this.freed;
    this.freed = task;
    this.free++;
  }

  /** Makes a task wait for another, which has not ended. */
  @inline link(before: Task, task: Task): void {
    const others = before.dependents;
    if (others === task) return;
    task.waiting++;
    if (others === null) {
      before.dependents = task;
      return;
    }
    const edge = this.take(Kind.Edge);
    edge.dependents = task;
    edge.next = others;
    before.dependents = edge;
  }
}
