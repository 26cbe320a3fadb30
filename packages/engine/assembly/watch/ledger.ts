import { FlatArray } from "../collections/flat-array";
import { RecordArray } from "../collections/record-array";
import { Part, Trail } from "./trail";

/** The entries of one die. When they run out, the older half is thinned, so memory is flat under any load. */
const ENTRIES: u32 = 2048;

/** A die's time up to `endNs`: so much of it went to the map and to GC, and the rest to the host's data. */
@unmanaged
class Entry {
  endNs: f64;
  mapNs: f64;
  gcNs: f64;
}

/** What the time of each die, or channel, went to. A pause counts for the work that follows it, which is what the die was waiting to do. */
@final
export class Ledger {
  private readonly entries: RecordArray<Entry>;
  /** By die: the index of its last entry, and that entry's part. */
  private readonly lasts: FlatArray<u32>;
  private readonly lastParts: FlatArray<u32>;
  /** By die: the entry that was looked up last, as the next is usually close. */
  private readonly cursors: FlatArray<u32>;
  /** What `seek` found. */
  private mapNs: f64 = 0;
  private gcNs: f64 = 0;
  private readonly scratch: Trail = RecordArray.create<Trail>(1)[0];

  constructor(dies: u32) {
    this.entries = RecordArray.create<Entry>(dies * ENTRIES);
    this.lasts = FlatArray.create<u32>(dies);
    this.lastParts = FlatArray.create<u32>(dies);
    this.cursors = FlatArray.create<u32>(dies);
  }

  /** The die works until this time for what others count as this part. Work that fills an earlier pause is left out. */
  @inline add(die: u32, endNs: f64, part: Part): void {
    if (endNs <= this.entries[die * ENTRIES + this.lasts[die]].endNs) return;
    if (this.lastParts[die] !== u32(part)) this.begin(die, part);
    this.moveEnd(die, endNs);
  }

  /** The die waits for its channel, behind whatever that did meanwhile. */
  addWait(die: u32, channel: u32, startNs: f64, endNs: f64): void {
    const wait = this.scratch;
    wait.start(startNs);
    this.wait(wait, channel, endNs);
    this.add(die, startNs + wait.behindGcNs, Part.BehindGc);
    this.add(die, startNs + wait.behindGcNs + wait.behindMapNs, Part.BehindMap);
    this.add(die, endNs, Part.BehindHost);
  }

  /** Moves the end of the die's last work, which a suspension brings forward. */
  @inline moveEnd(die: u32, endNs: f64): void {
    const entry = this.entries[die * ENTRIES + this.lasts[die]];
    const part = this.lastParts[die];
    if (part === u32(Part.BehindMap)) entry.mapNs += endNs - entry.endNs;
    if (part === u32(Part.BehindGc)) entry.gcNs += endNs - entry.endNs;
    entry.endNs = endNs;
  }

  /** Takes a trail on to a time, behind whatever the die did meanwhile. */
  wait(trail: Trail, die: u32, endNs: f64): void {
    const lengthNs = endNs - trail.timeNs;
    if (lengthNs <= 0) return;
    this.seek(die, trail.timeNs);
    const mapBeforeNs = this.mapNs;
    const gcBeforeNs = this.gcNs;
    const last = this.entries[die * ENTRIES + this.lasts[die]];
    const isLast = endNs >= last.endNs;
    if (!isLast) this.seek(die, endNs);
    const mapNs = min(lengthNs, nearest<f64>((isLast ? last.mapNs : this.mapNs) - mapBeforeNs));
    const gcNs = min(lengthNs - mapNs, nearest<f64>((isLast ? last.gcNs : this.gcNs) - gcBeforeNs));
    trail.add(Part.BehindMap, mapNs);
    trail.add(Part.BehindGc, gcNs);
    trail.add(Part.BehindHost, lengthNs - mapNs - gcNs);
    trail.timeNs = endNs;
  }

  @inline private seek(die: u32, timeNs: f64): void {
    const entries = this.entries;
    const first = die * ENTRIES;
    const last = first + this.lasts[die];
    let at = min(first + this.cursors[die], last);
    while (at > first && entries[at].endNs > timeNs) at--;
    while (at < last && entries[at + 1].endNs <= timeNs) at++;
    this.cursors[die] = at - first;
    const before = entries[at];
    const after = entries[min(at + 1, last)];
    const share = at === last ? 0 : (timeNs - before.endNs) / (after.endNs - before.endNs);
    this.mapNs = before.mapNs + share * (after.mapNs - before.mapNs);
    this.gcNs = before.gcNs + share * (after.gcNs - before.gcNs);
  }

  private begin(die: u32, part: Part): void {
    if (this.lasts[die] === ENTRIES - 1) this.thin(die);
    this.copy(die, this.lasts[die] + 1, this.lasts[die]);
    this.lasts[die] += 1;
    this.lastParts[die] = part;
  }

  private thin(die: u32): void {
    let kept: u32 = 0;
    for (let at: u32 = 0; at < ENTRIES; at += at < ENTRIES / 2 ? 2 : 1) this.copy(die, kept++, at);
    const cursor = this.cursors[die];
    this.cursors[die] = cursor - min(cursor, ENTRIES / 2) / 2;
    this.lasts[die] = kept - 1;
  }

  @inline private copy(die: u32, to: u32, from: u32): void {
    const source = this.entries[die * ENTRIES + from];
    const target = this.entries[die * ENTRIES + to];
    target.endNs = source.endNs;
    target.mapNs = source.mapNs;
    target.gcNs = source.gcNs;
  }
}
