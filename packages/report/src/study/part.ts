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
