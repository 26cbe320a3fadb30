import { OP_NAMES, PARTS, PARTS_STRIDE } from "@nandlab/engine";
import type { Device, RequestObserver, Result } from "@nandlab/simulator";

export type CsvValue = string | number | boolean | null | undefined;

const LOG_COLUMNS = ["arrivalUs", "op", "offset", "length", "latencyUs"];

/** Text that a spreadsheet would take for a formula gets a leading apostrophe. */
function csvCell(value: CsvValue): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function formatCsv(rows: readonly (readonly CsvValue[])[]): string {
  return rows.map((row) => `${row.map(csvCell).join(",")}\n`).join("");
}

export function formatTimelineCsv({ timeline }: Result): string {
  return formatCsv([Object.keys(timeline[0] ?? {}), ...timeline.map(Object.values)]);
}

/** Writes a row for each request that the device serves. The first rows come with the header. */
export function logRequests(device: Device, write: (text: string) => void): RequestObserver {
  let hasHeader = false;
  return (served, outcomes, parts) => {
    const { origin } = device;
    const partColumns = parts === undefined ? [] : PARTS.map((part) => `${part}Us`);
    let rows = hasHeader
      ? ""
      : formatCsv([[...LOG_COLUMNS, ...(origin ? [origin.kind] : []), ...partColumns]]);
    hasHeader = true;
    for (let index = 0; index < served.count; index++) {
      const arrivalUs = (outcomes[2 * index] as number) / 1000;
      const latencyUs = (outcomes[2 * index + 1] as number) / 1000;
      rows += `${arrivalUs},${OP_NAMES[served.op(index)]},${served.offset(index)},${served.length(index)},${latencyUs}`;
      if (origin !== undefined) rows += `,${csvCell(origin.nameOf(served, index))}`;
      for (let part = 0; part < partColumns.length; part++)
        rows += `,${(parts?.[index * PARTS_STRIDE + part] as number) / 1000}`;
      rows += "\n";
    }
    write(rows);
  };
}
