import { Future, Uses } from "../future";
import { hasEvictionPlugin } from "../runtime/plugins";
import { Settings } from "../runtime/settings";
import { Arc } from "./arc";
import { CacheSlots } from "./cache-slots";
import { Cflru } from "./cflru";
import { Clock } from "./clock";
import { EvictionPolicy } from "./eviction-policy";
import { Fifo } from "./fifo";
import { Lru } from "./lru";
import { Optimal } from "./optimal";
import { EvictionPlugin } from "./plugin";
import { S3Fifo } from "./s3-fifo";
import { Segmented } from "./segmented";
import { Sieve } from "./sieve";

function createPolicy(section: string, slots: CacheSlots, mostKeys: u32): EvictionPolicy {
  const setting = `${section}.replacement`;
  if (hasEvictionPlugin(section)) return new EvictionPlugin(slots, section, mostKeys);
  if (Settings.is(setting, "lru")) return new Lru(slots);
  if (Settings.is(setting, "fifo")) return new Fifo(slots);
  if (Settings.is(setting, "clock")) return new Clock(slots);
  if (Settings.is(setting, "segmented")) return new Segmented(slots);
  if (Settings.is(setting, "arc")) return new Arc(slots, mostKeys);
  if (Settings.is(setting, "sieve")) return new Sieve(slots);
  if (Settings.is(setting, "s3-fifo")) return new S3Fifo(slots, mostKeys);
  if (Settings.is(setting, "cflru")) return new Cflru(slots, Settings.number(`${section}.cleanFirstShare`));
  if (Settings.is(setting, "optimal"))
    return new Optimal(slots, new Future(Uses.Lookups, Settings.count("geometry.logicalPages")));
  throw new Error(`${setting} has no line in eviction/factory.ts`);
}

/** The policy that a section's `replacement` names, for a cache that never holds more than `capacity` keys. */
export function createEvictionPolicy(section: string, slots: CacheSlots, capacity: u32): EvictionPolicy {
  const policy = createPolicy(section, slots, min(capacity, slots.capacity));
  // A partition tells each cache its share.
  if (Settings.is("partition.type", "none")) policy.resize(capacity);
  return policy;
}

// A mapping cache's three commonest calls. Naming its usual policies here lets the compiler inline them.

export function reportHit(policy: EvictionPolicy, slot: u32, key: u32, isWrite: bool): void {
  if (policy instanceof Segmented) changetype<Segmented>(policy).onHit(slot, key, isWrite);
  else if (policy instanceof Lru) changetype<Lru>(policy).onHit(slot, key, isWrite);
  else policy.onHit(slot, key, isWrite);
}

export function reportInsert(policy: EvictionPolicy, slot: u32, key: u32, isDirty: bool): void {
  if (policy instanceof Segmented) changetype<Segmented>(policy).onInsert(slot, key, isDirty);
  else policy.onInsert(slot, key, isDirty);
}

export function takeVictim(policy: EvictionPolicy, incomingKey: u32): u32 {
  return policy instanceof Segmented
    ? changetype<Segmented>(policy).evict(incomingKey)
    : policy.evict(incomingKey);
}
