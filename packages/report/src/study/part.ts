/** A section of a study, which the terminal, the page and the manual each print in their own way. */
export interface StudyPart {
  heading: string;
  /** Whether it belongs to the last part that is not. */
  isMinor?: boolean;
  /** Paragraphs. */
  text?: readonly string[];
  /** The first row is the header. */
  table?: string[][];
  /** Follows the table. */
  points?: readonly (readonly [label: string, text: string])[];
}

/** Items with the same key, in the order of each key's first item. */
export function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): [Item, ...Item[]][] {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group === undefined) groups.set(keyOf(item), [item]);
    else group.push(item);
  }
  return [...groups.values()];
}
