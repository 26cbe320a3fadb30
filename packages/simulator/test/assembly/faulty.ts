// An engine with one planted fault, which the parameter "fault" names, for verify.test.ts.
import { BlockDevice } from "../../../engine/assembly/block-device";
import { Payload } from "../../../engine/assembly/collections/payload";
import { QueuedController } from "../../../engine/assembly/controller/queued/queued";
import { Task } from "../../../engine/assembly/controller/queued/tasks";
import { install } from "../../../engine/assembly/exports";
import { Layer } from "../../../engine/assembly/layer";
import { Cause } from "../../../engine/assembly/nand/cause";
import { Nand } from "../../../engine/assembly/nand/nand";
import { NOTHING, Ticket } from "../../../engine/assembly/nand/ticket";
import { Settings } from "../../../engine/assembly/runtime/settings";
import { Drive, Stack } from "../../../engine/assembly/stack";

export * from "../../../engine/assembly/exports";

/** Misbehaves at its second write, or at the read that follows it. */
class FaultyLayer extends Layer {
  private writes: u32 = 0;
  private readonly firstData: Payload = Payload.create(64);

  constructor(
    below: BlockDevice,
    private readonly nand: Nand,
  ) {
    super(below);
  }

  read(sector: u64, sectors: u32, into: Payload): void {
    if (this.isDue("stale read")) into.copyFrom(this.firstData, sectors);
    else if (!this.isDue("skipped read")) this.below.read(sector, sectors, into);
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    if (++this.writes === 1) this.firstData.copyFrom(from, sectors);
    const lastPage = this.nand.geometry.physicalPages - 1;
    if (this.isDue("program without erase")) this.nand.program(0, Cause.Host, from);
    if (this.isDue("programs out of order")) {
      this.nand.program(lastPage, Cause.Host, from);
      this.nand.program(lastPage - 1, Cause.Host, from);
    }
    if (this.isDue("early erase")) this.nand.erase(0, Cause.Gc);
    if (!this.isDue("dropped write")) this.below.write(sector, sectors, from);
  }

  private isDue(fault: string): bool {
    return this.writes === 2 && Settings.is("fault", fault);
  }
}

/** Leaves out one of the waits that keep the flash's order. */
class FaultyController extends QueuedController {
  private readonly readsEarly: bool = Settings.is("fault", "read ahead of its program");
  private readonly erasesEarly: bool = Settings.is("fault", "erase ahead of its copies");

  protected isPending(page: u32): bool {
    return !this.readsEarly && super.isPending(page);
  }

  protected whatErasesAwait(epoch: Task): Ticket {
    return this.erasesEarly ? NOTHING : super.whatErasesAwait(epoch);
  }
}

export function create(): void {
  const drive = new Drive();
  const isQueued = Settings.is("controller.type", "queued");
  const stack = isQueued ? new Stack(drive, new FaultyController(drive.nand)) : new Stack(drive);
  stack.top = new FaultyLayer(stack.top, stack.nand);
  install(stack);
}
