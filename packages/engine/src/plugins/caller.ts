import { NandlabError } from "../errors.js";
import { aboutPlugin, type PluginName, pluginThrew, showValue } from "./errors.js";
import type { Counter, MethodsByLayer, PluginLayer } from "./methods.js";

/** A plugin with its settings and its device. `sizes` is what only the engine can tell it. */
export interface ReadyPlugin<Layer extends PluginLayer = PluginLayer> extends PluginName {
  create(counterNamed: (name: string) => Counter, sizes?: object): MethodsByLayer[Layer];
}

/** By the section of the settings that names each. */
export type ReadyPlugins = Record<string, ReadyPlugin>;

/** What the calls need of the engine. */
export interface PluginHost {
  number(key: string): number;
  memory(): ArrayBuffer;
  counter(section: string, name: string): Counter;
  /** Throws the error, and leaves the engine unusable: it was stopped in the middle of its work. */
  fail(error: NandlabError): never;
}

/** What the calls of each layer share. */
export class Caller<Layer extends PluginLayer> {
  constructor(
    readonly section: string,
    private readonly plugin: ReadyPlugin,
    private readonly host: PluginHost,
  ) {}

  create(sizes?: object): MethodsByLayer[Layer] {
    return this.plugin.create(
      (name) => this.host.counter(this.section, name),
      sizes,
    ) as MethodsByLayer[Layer];
  }

  threw(call: string, error: unknown): never {
    return this.host.fail(pluginThrew(this.plugin, call, error));
  }

  refuse(call: string, answer: unknown, reason: string): never {
    const problem = `${call} returned ${showValue(answer)}, ${reason}.`;
    return this.host.fail(new NandlabError(aboutPlugin(this.plugin, problem)));
  }
}

export function isBelow(value: unknown, bound: number): value is number {
  return typeof value === "number" && value >>> 0 === value && value < bound;
}
