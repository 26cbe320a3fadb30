import type { Command } from "commander";
import { addCheck } from "./check.js";
import { addCompare } from "./compare.js";
import { addConvert } from "./convert.js";
import { addFit } from "./fit.js";
import { addGenerate } from "./generate.js";
import { addInspect } from "./inspect.js";
import { addList } from "./list.js";
import { addPlayground } from "./playground.js";
import { addReproduce } from "./reproduce.js";
import { addRun } from "./run.js";
import { addServe } from "./serve.js";
import { addSweep } from "./sweep.js";

/** In the order of the help. */
export function addCommands(program: Command): void {
  addRun(program);
  addCompare(program);
  addSweep(program);
  addFit(program);
  addReproduce(program);
  addServe(program);
  addPlayground(program);
  addInspect(program);
  addConvert(program);
  addGenerate(program);
  addList(program);
  addCheck(program);
}
