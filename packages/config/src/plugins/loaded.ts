import {
  aboutPlugin,
  type Counter,
  type MethodsByLayer,
  NandlabError,
  type PluginLayer,
  pluginThrew,
  type ReadyPlugin,
  showValue,
} from "@nandlab/engine";
import type { Context, StreamLayout } from "../context.js";
import { suggest } from "../suggest.js";
import type { Plugin, PluginContext } from "./types.js";

const MOST_STREAMS = 256;
/** The engine's table of counters has room for this many from each layer. */
const MOST_COUNTERS = 32;
const UNCOUNTED: Counter = { increment() {}, add() {} };

/** Whether a word can name a setting or a counter: in a dotted key, a JSON object and a CSV header. */
export function isMemberName(name: unknown): name is string {
  return typeof name === "string" && /^[a-z][\w-]*$/i.test(name) && !(name in Object.prototype);
}

/** A plugin whose definition is checked. It checks what `create` then makes. */
export class LoadedPlugin {
  readonly layer: PluginLayer;
  readonly name: string;
  private lastStreams: { key: string; streams: StreamLayout } | undefined;

  constructor(
    private readonly definition: Plugin,
    readonly hash: string,
    readonly file: string | undefined,
    private readonly methodNeeds: Record<string, "needed" | "optional">,
    private readonly settingNames: readonly string[],
    private readonly takenCounters: readonly string[],
  ) {
    this.layer = definition.layer;
    this.name = definition.name;
  }

  /** The spare space depends on a placement's streams, so one is made just to ask, before any device is. */
  streams(context: Context): StreamLayout {
    const inputs = this.inputsOf(context, this.layer);
    const key = JSON.stringify(inputs);
    if (this.lastStreams?.key !== key)
      this.lastStreams = { key, streams: this.streamsOf(this.create(inputs, () => UNCOUNTED)) };
    return this.lastStreams.streams;
  }

  /** `section` is the one that names it. */
  readyFor(context: Context, section: string): ReadyPlugin {
    const create: ReadyPlugin["create"] = (counterNamed, sizes) => {
      const methods = this.create({ ...this.inputsOf(context, section), ...sizes }, counterNamed);
      if (this.layer !== "placement") return methods;
      const [before, now] = [context.streams, this.streamsOf(methods)];
      if (before.count === now.count && before.fanOut === now.fanOut) return methods;
      return this.refuse(
        `create() gave ${before.count} streams with a fanOut of ${before.fanOut}, and then ${now.count} with ` +
          `${now.fanOut}. Both must follow from the settings and the geometry alone.`,
      );
    };
    return { layer: this.layer, name: this.name, create };
  }

  private refuse(problem: string): never {
    throw new NandlabError(aboutPlugin(this, problem));
  }

  private inputsOf(context: Context, section: string): Omit<PluginContext, "counter"> {
    const { pageSize, pagesPerSuperblock: pagesPerBlock, ...rest } = context.geometry;
    const { logicalBlocks, physicalBlocks, logicalPages, physicalPages } = rest;
    return {
      settings: Object.fromEntries(this.settingNames.map((key) => [key, context.value(`${section}.${key}`)])),
      geometry: { pageSize, pagesPerBlock, logicalBlocks, physicalBlocks, logicalPages, physicalPages },
      seed: context.number("seed"),
    };
  }

  private create(
    inputs: Omit<PluginContext, "counter">,
    counterNamed: (name: string) => Counter,
  ): MethodsByLayer[PluginLayer] {
    const counters = new Map<string, Counter>();
    const counter = (name: string): Counter => {
      if (!counters.has(name)) {
        this.checkCounter(name, counters.size);
        counters.set(name, counterNamed(name));
      }
      return counters.get(name) as Counter;
    };
    let made: MethodsByLayer[PluginLayer];
    try {
      made = this.definition.create({ ...inputs, counter } as never);
    } catch (error) {
      throw pluginThrew(this, "create()", error);
    }
    this.checkMethods(made);
    return made;
  }

  private checkCounter(name: unknown, earlier: number): void {
    const problem = (text: string): NandlabError => new NandlabError(`counter(${showValue(name)}): ${text}`);
    if (!isMemberName(name)) throw problem("a counter's name is a word, such as hotWrites.");
    const taken = this.takenCounters.find((dotted) => dotted.endsWith(`.${name}`));
    if (taken !== undefined) throw problem(`${taken} is already taken. Rename it.`);
    if (earlier === MOST_COUNTERS) throw problem(`a plugin has at most ${MOST_COUNTERS} counters.`);
  }

  private checkMethods(made: unknown): void {
    const methods = Object.entries(this.methodNeeds);
    const needed = methods.flatMap(([name, need]) => (need === "needed" ? name : []));
    const wanted = `an object with ${needed.join(", ")}`;
    // Its rejection would otherwise end the program before the error below is seen.
    if (made instanceof Promise) made.catch(() => {});
    if (typeof made !== "object" || made === null || made instanceof Promise)
      this.refuse(`create() returned ${showValue(made)}. Return ${wanted}.`);
    const names = [made, Object.getPrototypeOf(made) ?? {}].flatMap((one) => Object.getOwnPropertyNames(one));
    for (const [name] of methods) {
      const method = (made as Record<string, unknown>)[name];
      if (method === undefined) {
        const slip = names.find(
          (own) => own.startsWith("on") && !methods.some(([known]) => known === own) && isSlipFor(own, name),
        );
        if (slip !== undefined) this.refuse(`create() gave a method ${slip}. Did you mean ${name}?`);
        if (!needed.includes(name)) continue;
      }
      if (typeof method !== "function")
        this.refuse(`the method ${name} is ${showValue(method)}. create() must return ${wanted}.`);
      if (method.constructor.name === "AsyncFunction")
        this.refuse(
          `the method ${name} is async, and the engine cannot wait for a promise. Take async away.`,
        );
    }
  }

  private streamsOf(made: object): StreamLayout {
    const { streams, fanOut = streams } = made as MethodsByLayer["placement"];
    const check = (name: string, value: number, most: number): void => {
      if (Number.isInteger(value) && value >= 1 && value <= most) return;
      this.refuse(
        `create() returned ${showValue(value)} for ${name}. Give a whole number from 1 to ${most}.`,
      );
    };
    check("streams", streams, MOST_STREAMS);
    check("fanOut", fanOut, streams);
    return { count: streams, fanOut };
  }
}

function isSlipFor(given: string, name: string): boolean {
  return given !== name && suggest(given, [name]).startsWith("Did");
}
