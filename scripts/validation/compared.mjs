// What the sections of the validation page share.

/** @typedef {{ paragraphs: string[], failures: string[] }} Section */

/** @param {number} value */
export function shown(value) {
  const digits = value < 10 ? 2 : value < 1000 ? 1 : 0;
  return value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/**
 * @param {number | null} value ours
 * @param {number} reference
 * @returns {string[]} three cells: the reference, ours and the error
 */
export function unjudged(value, reference) {
  const ours = value ?? Number.NaN;
  const percent = Math.abs(100 * (ours / reference - 1)).toFixed(1);
  const sign = Number(percent) === 0 ? "" : ours < reference ? "-" : "+";
  return [shown(reference), shown(ours), `${sign}${percent}%`];
}

/** The headings of each figure's three cells. @param {string[]} figures */
export function headings(...figures) {
  return figures.flatMap((figure) => [figure, "Ours", "Error"]);
}

/** A reference, with one margin for all of its figures. */
export class Source {
  /** @type {string[]} */
  failures = [];
  misses = 0;
  /** @type {number[]} */
  errors = [];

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
    this.errors.push(Math.abs(error));
    if (isMiss) this.misses++;
    if (isMiss && !this.known.some((end) => figure.endsWith(end)))
      this.failures.push(`${this.name}, ${figure}: ${ours}, against ${reference}`);
    const cells = unjudged(ours, reference);
    if (isMiss) cells[2] = `**${cells[2]}, a miss**`;
    return cells;
  }

  get verdict() {
    return `Against ${this.name}, the margin is ${100 * this.margin}%. Figures that miss it: ${this.misses}.`;
  }
}

/** One figure over many loads, with a margin for the median error beside that for the worst. */
export class Spread extends Source {
  /**
   * @param {string} name
   * @param {number} medianMargin
   * @param {number} margin
   */
  constructor(name, medianMargin, margin) {
    super(name, margin);
    this.medianMargin = medianMargin;
  }

  /** Judges the median, once all cells are made. Returns the name, and the median and worst error with their margins. */
  summarize() {
    const errors = this.errors.toSorted((a, b) => a - b);
    const last = errors.length - 1;
    const median = (errors[Math.floor(last / 2)] + errors[Math.ceil(last / 2)]) / 2;
    if (!(median <= this.medianMargin)) this.failures.push(`${this.name}, the median error: ${median}`);
    const shares = [median, this.medianMargin, errors[last], this.margin];
    return [this.name, ...shares.map((share) => `${(100 * share).toFixed(0)}%`)];
  }
}
