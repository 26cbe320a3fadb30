import { type Caller, isBelow } from "./caller.js";
import type { EvictionMethods } from "./methods.js";

/** The engine's NONE, which no key is. Wasm passes it as -1, and every key from 2^31 on as a negative number too. */
const NO_KEY = 2 ** 32 - 1;

const incomingOf = (key: number): number => (key === -1 ? key : key >>> 0);

/** The calls of the eviction plugins, of which a run has one for each cache. */
export function evictionCalls(callers: Caller<"eviction">[], text: (pointer: number) => string): object {
  const policies: EvictionMethods[] = [];
  const policyOf = (cache: number): EvictionMethods => policies[cache] as EvictionMethods;
  const callerOf = (cache: number): Caller<"eviction"> => callers[cache] as Caller<"eviction">;
  const refuse = (cache: number, incomingKey: number, answer: unknown): never =>
    callerOf(cache).refuse(
      `evict(${incomingOf(incomingKey)})`,
      answer,
      `which is no key in the ${callerOf(cache).section}'s cache. Return one that onInsert gave, and that neither ` +
        "evict nor remove has taken",
    );
  const cacheOf = (section: number): number => callers.findIndex((one) => one.section === text(section));
  return {
    hasEvictionPlugin: (section: number): boolean => cacheOf(section) >= 0,
    createEviction(section: number, capacity: number): number {
      const cache = cacheOf(section);
      policies[cache] = callerOf(cache).create({ capacity: capacity >>> 0 });
      return cache;
    },
    evictionOnInsert(cache: number, key: number, isDirty: number): void {
      try {
        policyOf(cache).onInsert(key >>> 0, isDirty !== 0);
      } catch (error) {
        callerOf(cache).threw(`onInsert(${key >>> 0}, ${isDirty !== 0})`, error);
      }
    },
    evictionOnHit(cache: number, key: number, isWrite: number): void {
      try {
        policyOf(cache).onHit(key >>> 0, isWrite !== 0);
      } catch (error) {
        callerOf(cache).threw(`onHit(${key >>> 0}, ${isWrite !== 0})`, error);
      }
    },
    evictionEvict(cache: number, incomingKey: number): number {
      let key: unknown;
      try {
        key = policyOf(cache).evict(incomingOf(incomingKey));
      } catch (error) {
        callerOf(cache).threw(`evict(${incomingOf(incomingKey)})`, error);
      }
      return isBelow(key, NO_KEY) ? key : refuse(cache, incomingKey, key);
    },
    evictionRefuse: (cache: number, incomingKey: number, key: number): never =>
      refuse(cache, incomingKey, key >>> 0),
    evictionRemove: notifying("remove"),
    evictionOnClean: notifying("onClean"),
    evictionOnDirty: notifying("onDirty"),
    evictionOnResize: notifying("onResize"),
  };

  /** The rarer calls share their code, which V8 then cannot fit to one method. */
  function notifying(method: "remove" | "onClean" | "onDirty" | "onResize") {
    return (cache: number, value: number): void => {
      try {
        policyOf(cache)[method]?.(value >>> 0);
      } catch (error) {
        callerOf(cache).threw(`${method}(${value >>> 0})`, error);
      }
    };
  }
}
