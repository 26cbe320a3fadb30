// BAST and FAST on a full device, written the slow and obvious way. A log is an array of logical pages.

class Model {
  merges = [0, 0, 0];
  programs = 0;
  erases = 0;
  /** Writes that replaced a valid page of a log. */
  logHits = 0;

  constructor(pagesPerBlock, logBlocks) {
    Object.assign(this, { pagesPerBlock, logBlocks });
  }

  blockOf = (page) => Math.floor(page / this.pagesPerBlock);

  promote(log) {
    this.merges[log.length === this.pagesPerBlock ? 0 : 1]++;
    this.programs += this.pagesPerBlock - log.length;
    this.erases++;
  }

  mergeFully(dataBlocks, logs) {
    this.merges[2]++;
    this.programs += dataBlocks * this.pagesPerBlock;
    this.erases += dataBlocks + logs;
  }
}

export class BastModel extends Model {
  /** Each is { block, logs }. */
  chains = [];

  constructor(pagesPerBlock, logBlocks, hasChains) {
    super(pagesPerBlock, logBlocks);
    this.longest = hasChains ? 4 : 1;
  }

  isInOrder = (log) => log.every((page, index) => page % this.pagesPerBlock === index);
  chainOf = (page) => this.chains.find(({ block }) => block === this.blockOf(page));

  merge(chain) {
    this.chains.splice(this.chains.indexOf(chain), 1);
    if (!this.isInOrder(chain.logs.at(-1))) return this.mergeFully(1, chain.logs.length);
    this.promote(chain.logs.at(-1));
    this.erases += chain.logs.length - 1;
  }

  addLog(page) {
    if (this.chainOf(page)?.logs.length === this.longest) this.merge(this.chainOf(page));
    if (this.chains.flatMap(({ logs }) => logs).length === this.logBlocks) {
      const lengths = this.chains.slice(0, 50).map(({ logs }) => logs.length);
      this.chains.push(...this.chains.splice(0, lengths.indexOf(Math.max(...lengths))));
      this.merge(this.chains[0]);
    }
    if (!this.chainOf(page)) this.chains.push({ block: this.blockOf(page), logs: [] });
    this.chainOf(page).logs.push([]);
  }

  write(page) {
    if (!(this.chainOf(page)?.logs.at(-1).length < this.pagesPerBlock)) this.addLog(page);
    const log = this.chainOf(page).logs.at(-1);
    if (this.chainOf(page).logs.flat().includes(page)) this.logHits++;
    log.push(page);
    this.programs++;
    if (log.length === this.pagesPerBlock && this.isInOrder(log)) this.merge(this.chainOf(page));
  }
}

export class FastModel extends Model {
  sequential = [];
  /** An invalid page is null. */
  random = [];

  owns = (block) => this.sequential.length > 0 && this.blockOf(this.sequential[0]) === block;

  invalidate(isStale) {
    this.random = this.random.map((log) => log.map((page) => (page === null || isStale(page) ? null : page)));
  }

  replace(page) {
    if ([...this.sequential, ...this.random.flat()].includes(page)) this.logHits++;
    this.invalidate((other) => other === page);
  }

  mergeSequential() {
    if (this.sequential.length === 0) return;
    this.promote(this.sequential);
    this.invalidate((page) => this.owns(this.blockOf(page)));
    this.sequential = [];
  }

  reclaim() {
    const valid = this.random.shift().filter((page) => page !== null);
    const blocks = new Set(valid.map(this.blockOf));
    const losesSequential = [...blocks].some(this.owns);
    this.mergeFully(blocks.size, losesSequential ? 2 : 1);
    if (losesSequential) this.sequential = [];
    this.invalidate((page) => blocks.has(this.blockOf(page)));
  }

  write(page) {
    const offset = page % this.pagesPerBlock;
    const isOwner = this.owns(this.blockOf(page));
    const isNext = isOwner && offset === this.sequential.length;
    this.programs++;
    if (offset === 0 || (isOwner && !isNext)) this.mergeSequential();
    if (offset === 0 || isNext) {
      this.replace(page);
      if (this.sequential.push(page) === this.pagesPerBlock) this.mergeSequential();
      return;
    }
    if (!(this.random.at(-1)?.length < this.pagesPerBlock)) {
      if (this.random.length === this.logBlocks - 1) this.reclaim();
      this.random.push([]);
    }
    this.replace(page);
    this.random.at(-1).push(page);
  }
}
