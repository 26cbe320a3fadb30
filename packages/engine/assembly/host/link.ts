import { BlockDevice, SECTOR_BYTES } from "../block-device";
import { Cell } from "../collections/flat-array";
import { Payload } from "../collections/payload";
import { Controller } from "../controller/controller";
import { Lane } from "../controller/lane";
import { Layer } from "../layer";
import { later } from "../nand/timings";
import { Op } from "../op";
import { counter } from "../runtime/counters";
import { commandSent } from "../runtime/loader";
import { Settings } from "../runtime/settings";
import { Part } from "../watch/trail";

/**
 * Carries commands to the device, and counts them. USB mass storage (Chang et al., section 4) has one
 * command in flight, through its command, data and status phases. NVMe has any number in flight, and
 * moves data both ways at once. Link `none` neither splits nor delays.
 */
@final
export class Link extends Layer {
  private readonly isUsb: bool = Settings.is("link.type", "usb");
  private readonly isNvme: bool = Settings.is("link.type", "nvme");
  private readonly toDevice: Lane = new Lane();
  private readonly isLogged: bool = Settings.flag("link.isLogged");
  private maxSectors: u32 = u32.MAX_VALUE;
  private commandNs: f64 = 0;
  private sectorNs: f64 = 0;
  /** When the last command started, and when it ended. */
  private startNs: f64 = 0;
  private freeNs: f64 = 0;

  private readonly readCommands: Cell = counter("link.readCommands");
  private readonly writeCommands: Cell = counter("link.writeCommands");
  private readonly otherCommands: Cell = counter("link.otherCommands");
  private readonly bytesRead: Cell = counter("link.bytesRead");
  private readonly bytesWritten: Cell = counter("link.bytesWritten");
  private readonly transmissionNs: Cell = counter("link.transmissionNs");

  constructor(
    private readonly controller: Controller,
    below: BlockDevice,
  ) {
    super(below);
    if (this.isUsb) {
      this.maxSectors = Settings.count("link.maxTransfer") / SECTOR_BYTES;
      this.commandNs = Settings.nanoseconds("link.commandUs");
    }
    if (this.isUsb || this.isNvme)
      this.sectorNs = (1e9 * SECTOR_BYTES) / Settings.number("link.bytesPerSecond");
  }

  read(sector: u64, sectors: u32, into: Payload): void {
    for (let done: u32 = 0; done < sectors; ) {
      const part = min(sectors - done, this.maxSectors);
      this.open(Op.Read, sector + done, part, 0);
      this.below.read(sector + done, part, into.skip(done));
      this.close(part);
      this.readCommands.increment();
      done += part;
    }
    this.bytesRead.add(f64(sectors) * SECTOR_BYTES);
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    this.send(sector, sectors, from, false);
  }

  writeFua(sector: u64, sectors: u32, from: Payload): void {
    this.send(sector, sectors, from, true);
  }

  trim(sector: u64, sectors: u32): void {
    this.open(Op.Trim, sector, sectors, 0);
    this.below.trim(sector, sectors);
    this.close(0);
    this.otherCommands.increment();
  }

  flush(): void {
    this.sendFlush(false);
  }

  finish(): void {
    this.sendFlush(true);
  }

  @inline private send(sector: u64, sectors: u32, from: Payload, isForced: bool): void {
    for (let done: u32 = 0; done < sectors; ) {
      const part = min(sectors - done, this.maxSectors);
      this.open(Op.Write, sector + done, part, part);
      if (isForced) this.below.writeFua(sector + done, part, from.skip(done));
      else this.below.write(sector + done, part, from.skip(done));
      this.close(0);
      this.writeCommands.increment();
      done += part;
    }
    this.bytesWritten.add(f64(sectors) * SECTOR_BYTES);
  }

  private sendFlush(isLast: bool): void {
    this.open(Op.Flush, 0, 0, 0);
    if (isLast) this.below.finish();
    else this.below.flush();
    this.close(0);
    this.otherCommands.increment();
  }

  /** Holds the device back until the link is free, and the command and its data have crossed. */
  @inline private open(op: Op, sector: u64, sectors: u32, sentSectors: u32): void {
    const controller = this.controller;
    if (this.isUsb || this.isLogged) this.startNs = later(controller.nowNs(), this.freeNs);
    if (this.isLogged) commandSent(op, this.startNs, f64(sector) * SECTOR_BYTES, f64(sectors) * SECTOR_BYTES);
    if (this.isUsb) {
      controller.holdUntil(this.startNs + this.commandNs + this.transferNs(sentSectors), Part.Link);
      if (controller.defersEnds) controller.wait();
    } else if (this.isNvme && sentSectors > 0) {
      controller.holdUntil(this.toDevice.book(controller.nowNs(), this.transferNs(sentSectors)), Part.Link);
      this.transmissionNs.add(this.transferNs(sentSectors));
    }
  }

  /** The device's answer, and the data that it returns. */
  @inline private close(returnedSectors: u32): void {
    if (this.isUsb) {
      this.freeNs = this.controller.wait() + this.transferNs(returnedSectors);
      this.controller.holdUntil(this.freeNs, Part.Link);
      this.transmissionNs.add(this.freeNs - this.startNs);
      return;
    }
    this.freeNs = this.startNs;
    if (this.isNvme && returnedSectors > 0) {
      this.controller.addReply(0, this.transferNs(returnedSectors));
      this.transmissionNs.add(this.transferNs(returnedSectors));
    }
  }

  @inline private transferNs(sectors: u32): f64 {
    return nearest<f64>(this.sectorNs * sectors);
  }
}
