import { Ageing } from "./ageing";
import { BlockDevice } from "./block-device";
import { createBuffer } from "./buffer/factory";
import { Controller, MAX_IN_FLIGHT } from "./controller/controller";
import { createController } from "./controller/factory";
import { createFtl } from "./ftl/factory";
import { Ftl } from "./ftl/ftl";
import { createHostLayers } from "./host/factory";
import { Geometry } from "./nand/geometry";
import { Nand } from "./nand/nand";
import { Dram } from "./partition/dram";
import { createDram, createPartition } from "./partition/factory";
import { Watch } from "./watch/watch";

/** The flash and its FTL, which age before the layers above them are there. */
@final
export class Drive {
  readonly nand: Nand;
  readonly ftl: Ftl;
  readonly dram: Dram | null;
  readonly ageing: Ageing;

  constructor() {
    const nand = new Nand(new Geometry());
    const ftl = createFtl(nand);
    // Nothing sees it until a controller is attached.
    nand.watch = Watch.create(nand.geometry, MAX_IN_FLIGHT);
    this.nand = nand;
    this.ftl = ftl;
    // The map ages within its share, and the ghosts see none of it.
    this.dram = createDram(ftl);
    this.ageing = new Ageing(ftl);
  }
}

/** The layers that the settings name: host cache, link, write buffer, FTL, controller and flash. */
@final
export class Stack {
  readonly nand: Nand;
  readonly ftl: Ftl;
  readonly controller: Controller;
  /** The layer that the trace's requests reach first. */
  top: BlockDevice;

  constructor(drive: Drive = new Drive(), controller: Controller = createController(drive.nand)) {
    const ftl = drive.ftl;
    const dram = drive.dram;
    drive.ageing.step(Infinity);
    drive.nand.attach(controller);
    this.nand = drive.nand;
    this.ftl = ftl;
    this.controller = controller;
    const buffered = dram !== null ? createPartition(ftl, dram) : createBuffer(ftl);
    this.top = createHostLayers(ftl.geometry, controller, buffered);
  }

  /** Starts a request, or work in the background, at this time. */
  @inline begin(timeNs: f64): void {
    this.controller.begin(timeNs);
    this.nand.startRequest();
  }
}
