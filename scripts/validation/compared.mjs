// What the sections of the validation page share.

/** @typedef {{ paragraphs: string[], failures: string[] }} Section */

/** @param {number} value */
export function shown(value) {
  const digits = value < 10 ? 2 : value < 1000 ? 1 : 0;
  return value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** A reference, with one margin for all of its figures. */
export class Source {
  /** @type {string[]} */
  failures = [];
  misses = 0;

  /**
   * @param {string} name
   * @param {number} margin
   * @param {string[]} known the ends of the names of figures that are known to miss. Any other miss is a failure.
   */
  constructor(name, margin, known = []) {
    this.name = name;
    this.margin = margin;
    this.known = known;
  }

  /**
   * @param {string} figure
   * @param {number | null} value ours
   * @param {number} reference
   * @returns {string[]} three cells: the reference, ours and the error
   */
  cells(figure, value, reference) {
    const ours = value ?? Number.NaN;
    const error = ours / reference - 1;
    const isMiss = !(Math.abs(error) <= this.margin);
    if (isMiss) this.misses++;
    if (isMiss && !this.known.some((end) => figure.endsWith(end)))
      this.failures.push(`${this.name}, ${figure}: ${ours}, against ${reference}`);
    const percent = Math.abs(100 * error).toFixed(1);
    const signed = `${Number(percent) === 0 ? "" : error < 0 ? "-" : "+"}${percent}%`;
    return [shown(reference), shown(ours), isMiss ? `**${signed}, a miss**` : signed];
  }

  get verdict() {
    return `Against ${this.name}, the margin is ${100 * this.margin}%. Figures that miss it: ${this.misses}.`;
  }
}
