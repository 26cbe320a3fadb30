import { BlockDevice } from "../block-device";
import { Ftl } from "../ftl/ftl";
import { hasPlugin } from "../runtime/plugins";
import { Settings } from "../runtime/settings";
import { Bplru } from "./bplru";
import { Clash } from "./clash/clash";
import { Clc } from "./clc";
import { Fab } from "./fab";
import { GroupBuffer } from "./group-buffer";
import { GroupPolicy } from "./group-policy";
import { GroupStore } from "./group-store";
import { HitStat } from "./hitstat/hitstat";
import { Lru } from "./lru";
import { Padding } from "./padding";
import { PageCache } from "./page-cache";
import { BufferPlugin } from "./plugin";

function isType(name: string): bool {
  return Settings.is("buffer.type", name);
}

function createPolicy(store: GroupStore, padding: Padding): GroupPolicy {
  if (hasPlugin("buffer")) return new BufferPlugin();
  if (isType("lru") || isType("block-lru")) return new Lru(store);
  if (isType("fab")) return new Fab(store);
  if (isType("bplru")) return new Bplru(store);
  if (isType("clc")) return new Clc(store);
  if (isType("hitstat")) return new HitStat(store, null);
  if (isType("hitstat-adj")) return new HitStat(store, padding);
  throw new Error("buffer.type has no line in buffer/factory.ts");
}

function createGroupBuffer(ftl: Ftl): GroupBuffer {
  const store = new GroupStore(ftl.geometry, isType("lru") ? 1 : ftl.geometry.pagesPerBlock);
  const padding = new Padding(ftl);
  return new GroupBuffer(ftl, padding, store, createPolicy(store, padding));
}

/** The FTL, under the write buffer if there is one. */
export function createBuffer(ftl: Ftl): BlockDevice {
  if (isType("none")) return ftl;
  if (isType("clash")) return new Clash(ftl);
  if (isType("cache") && !hasPlugin("buffer")) return new PageCache(ftl);
  return createGroupBuffer(ftl);
}
