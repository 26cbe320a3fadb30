import { Cell, FlatArray, NONE } from "../../collections/flat-array";
import { EvictionPolicy } from "../../eviction/eviction-policy";
import { createEvictionPolicy, reportHit, reportInsert, takeVictim } from "../../eviction/factory";
import { Nand } from "../../nand/nand";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { ENTRY_BYTES, EntrySlots } from "./entry-slots";
import { Access, MappingCache } from "./mapping-cache";
import { MappingTable } from "./mapping-table";

function entriesWithin(budgetBytes: f64): u32 {
  return u32(min<f64>(budgetBytes / ENTRY_BYTES, u32.MAX_VALUE));
}

/** DFTL (Gupta et al., 2009): single entries, in the order of an eviction policy. The paper's is segmented LRU. */
@final
export class Dftl extends MappingCache {
  private readonly batchUpdate: bool = Settings.flag("ftl.batchUpdate");
  private readonly readOnWriteMiss: bool = Settings.flag("ftl.readOnWriteMiss");
  private readonly batchedEntries: Cell = counter("ftl.batchedEntries");
  private readonly entries: EntrySlots;
  private readonly policy: EvictionPolicy;
  /** For a policy that follows dirt: the slots that it knows to be dirty, and room to list a page's dirty entries. */
  private readonly isKnownDirty: FlatArray<bool>;
  private readonly listed: FlatArray<u32>;

  constructor(nand: Nand) {
    const table = new MappingTable(nand.geometry);
    const entries = new EntrySlots(nand.geometry, ENTRY_BYTES);
    const policy = createEvictionPolicy("ftl", entries, entriesWithin(Settings.number("ftl.mappingCache")));
    super(nand, table, entries.cached);
    this.entries = entries;
    this.policy = policy;
    this.followsChanges = policy.followsDirt;
    this.isKnownDirty = FlatArray.create<bool>(policy.followsDirt ? entries.capacity : 0);
    this.listed = FlatArray.create<u32>(table.entriesPerPage);
  }

  protected touch(logicalPage: u32, access: Access): bool {
    if (!this.entries.has(logicalPage)) return false;
    const slot = this.entries.slotOf(logicalPage);
    if (this.policy.followsDirt && access !== Access.Read) this.isKnownDirty[slot] = true;
    reportHit(this.policy, slot, logicalPage, access !== Access.Read);
    return true;
  }

  protected load(logicalPage: u32, _following: u32, access: Access): void {
    if (this.heldBytes + ENTRY_BYTES > this.budgetBytes) this.evict(logicalPage);
    if (this.readOnWriteMiss || access !== Access.Overwrite) this.readToLoad(this.table.pageOf(logicalPage));
    const slot = this.entries.add(logicalPage);
    if (this.policy.followsDirt) this.isKnownDirty[slot] = access !== Access.Read;
    reportInsert(this.policy, slot, logicalPage, access !== Access.Read);
    this.account(1, ENTRY_BYTES);
  }

  shrink(): void {
    while (this.heldBytes > this.budgetBytes) this.evict(NONE);
  }

  clean(page: u32): void {
    if (this.policy.followsDirt) this.reportClean(page);
    this.table.cleanPage(page);
  }

  protected onResize(): void {
    this.policy.resize(entriesWithin(f64(this.budgetBytes)));
  }

  protected onChange(logicalPage: u32): void {
    const slot = this.entries.slotOf(logicalPage);
    if (!this.isKnownDirty[slot]) this.policy.onDirty(slot);
    this.isKnownDirty[slot] = true;
  }

  private reportClean(page: u32): void {
    const table = this.table;
    const count = table.dirty.listRange(table.firstEntryOf(page), table.entriesPerPage, true, this.listed);
    for (let index: u32 = 0; index < count; index++) {
      const slot = this.entries.slotOf(this.listed[index]);
      this.isKnownDirty[slot] = false;
      this.policy.onClean(slot);
    }
  }

  @inline private evict(incomingPage: u32): void {
    const table = this.table;
    const victim = this.entries.remove(takeVictim(this.policy, incomingPage));
    this.account(-1, -i32(ENTRY_BYTES));
    const isDirty = table.dirty.has(victim);
    if (isDirty) {
      const page = table.pageOf(victim);
      this.batchedEntries.add(this.batchUpdate ? table.pages[page].dirtyEntries : 1);
      table.cleanEntry(victim);
      if (this.batchUpdate) this.clean(page);
      this.rewriteToEvict(page);
      this.collect();
    }
    this.evicted(victim, 1, isDirty);
  }
}
