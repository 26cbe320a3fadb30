// What the columns of a paper's tables, and of a fit's, mean. A heading that says it all has no entry.
import type { Term } from "../definitions.js";

const DEFINITIONS = new Map([
  ["Section", "Where the paper makes the claim."],
  ["Paper", "What the paper states."],
  ["Ours", "What our runs give."],
  ["Rule", "How near to the paper's figure ours must be."],
  [
    "Verdict",
    "A claim matches within its rule's margin, and has the same direction within a wider one. Both count as holding. " +
      "Otherwise it differs, or is not testable if the runs could not refute it.",
  ],
  ["Experiment", "Our figure in the experiment that tests the reason for the difference."],
  ["Main set-up", "Our figure with the settings of the main table."],
  ["Here", "Our figure with this section's settings."],
  ["Ordering", "Which of two policies the paper says is the better."],
  ["Lead", "The factor by which the paper's policy is the better. Below 1 it is the worse."],
  ["Footprint", "The bytes of the addresses that the workload uses."],
  ["Measured", "The real drive's figure, from fio or its data sheet."],
  ["Fitted", "The simulated drive's figure."],
  ["Error", "How far the fitted figure is from the measured one, as a share of that."],
  ["Left out", "The error of a fit that did not see this load."],
]);

export function columnTerms(header: readonly string[]): Term[] {
  return header.flatMap((name) => {
    const definition = DEFINITIONS.get(name);
    return definition === undefined ? [] : { name, definition };
  });
}
