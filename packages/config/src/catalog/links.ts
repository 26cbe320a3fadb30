import { SECTOR_BYTES } from "@nandlab/engine";
import type { Context } from "../context.js";
import { computed, counted, type Member } from "../member.js";
import { policy } from "../policy.js";
import { real, size } from "../setting.js";
import { GIB, KIB } from "../units.js";

export const USB_MAX_TRANSFER = 64 * KIB;

/** Says which of these sizes, if any, is not a whole number of sectors. */
export function refuseRaggedSize(context: Context, ...keys: string[]): string | undefined {
  const key = keys.find((candidate) => Number(context.value(candidate) ?? 0) % SECTOR_BYTES !== 0);
  return (
    key && `${key} is ${context.value(key)} bytes. Make it a multiple of a sector, ${SECTOR_BYTES} bytes.`
  );
}

const traffic = {
  writeCommands: counted("writeRequests", "Write commands sent to the device."),
  readCommands: counted("readRequests", "Read commands sent to the device."),
  bytesWritten: counted("writes", "Bytes that the write commands carried, padding included."),
  bytesRead: counted("reads", "Bytes that the read commands returned."),
};

/** With no host cache either, the engine has no layer here: the commands are the trace's requests. */
function orOfTrace(member: keyof typeof traffic, traceMember: string): Member {
  return computed("whole", traffic[member].definition, (run) =>
    run.count(run.value("hostCache.type") === "none" ? `trace.${traceMember}` : `link.${member}`),
  );
}

export const links = [
  policy({
    name: "none",
    summary: "Commands reach the device at no cost.",
    settings: {},
    results: {
      writeCommands: orOfTrace("writeCommands", "writes"),
      readCommands: orOfTrace("readCommands", "reads"),
      bytesWritten: orOfTrace("bytesWritten", "bytesWritten"),
      bytesRead: orOfTrace("bytesRead", "bytesRead"),
    },
  }),
  policy({
    name: "usb",
    summary: "USB mass storage: one command at a time, each with a fixed overhead.",
    source: "Chang et al., 2011, section 4",
    settings: {
      maxTransfer: size("The most that a command carries. A longer request is split.", {
        scale: "none",
        default: USB_MAX_TRANSFER,
        max: GIB,
        minimum: { rule: "one sector", of: () => SECTOR_BYTES },
      }),
      commandUs: real("The time for a command's command and status phases. The default is an estimate.", {
        default: 400,
        max: 3600e6,
      }),
      bytesPerSecond: size("The rate of the data phase. The default is the most that USB 2.0 bulk carries.", {
        scale: "none",
        default: 53_248_000,
        min: 1,
      }),
    },
    results: {
      writeCommands: traffic.writeCommands,
      transmissionUs: computed(
        "writes",
        "Microseconds with a command in flight: its overhead, its data and the device's time.",
        (run) => run.count("link.transmissionNs") / 1000,
      ),
      readCommands: traffic.readCommands,
      bytesWritten: traffic.bytesWritten,
      bytesRead: traffic.bytesRead,
      otherCommands: counted("none", "Trim and flush commands, with the flush that ends the run."),
    },
    refuse: (context) => refuseRaggedSize(context, "link.maxTransfer"),
  }),
  policy({
    name: "nvme",
    summary: "NVMe over PCIe: any number of commands at once, and data both ways at once.",
    settings: {
      bytesPerSecond: size(
        "The rate in each direction. The default is about what four lanes of PCIe 3.0 carry.",
        { scale: "none", default: 3_200_000_000, min: 1 },
      ),
    },
    results: {
      writeCommands: traffic.writeCommands,
      readCommands: traffic.readCommands,
      transmissionUs: computed(
        "writes",
        "Microseconds of moving data, summed over both directions.",
        (run) => run.count("link.transmissionNs") / 1000,
      ),
      bytesWritten: traffic.bytesWritten,
      bytesRead: traffic.bytesRead,
      otherCommands: counted("none", "Trim and flush commands, with the flush that ends the run."),
    },
  }),
] as const;
