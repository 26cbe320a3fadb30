import { MAX_HANDLE } from "@nandlab/engine";
import * as z from "zod/mini";
import type { Context } from "../context.js";
import { computed, counted } from "../member.js";
import { policy } from "../policy.js";
import { choice, custom, type Setting, whole } from "../setting.js";
import { parseSize, sizeLiteral } from "../units.js";

const DEFAULT_HANDLES = 4;

function boundariesIn(list: unknown): (number | undefined)[] {
  return list === undefined
    ? []
    : String(list)
        .trim()
        .split(/\s*[:,]\s*/)
        .map(parseSize);
}

function boundariesSetting(): Setting<string | number> {
  const setting = custom<string | number>(
    "The addresses at which the ranges of handles 1, 2 and so on start. Without them, the ranges are equal.",
    "sizes in rising order, such as 1GiB:4GiB",
    () => z.union([z.string(), z.number()]),
  );
  const isRising = (sizes: (number | undefined)[]): boolean =>
    sizes.every((size, index) => size !== undefined && size > (sizes[index - 1] ?? 0));
  return {
    ...setting,
    scale: (list, parts) =>
      boundariesIn(list)
        .map((address = 0) => Math.ceil(address / parts))
        .join(":"),
    parse(input) {
      const sizes = boundariesIn(setting.parse(input));
      return sizes.length > 0 && isRising(sizes) ? (sizes as number[]).map(sizeLiteral).join(":") : undefined;
    },
  };
}

function boundariesOf(context: Context): number[] {
  return boundariesIn(context.value("placement.boundaries")) as number[];
}

/** The first page of each handle's range. A page that a boundary cuts belongs to the lower one. */
function startsOf(context: Context): number[] {
  if (context.value("placement.handleBy") !== "address") return [];
  const [handles, given] = [context.number("placement.handles"), boundariesOf(context)];
  const share = context.number("device.capacity") / handles;
  const starts = given.length > 0 ? [0, ...given] : Array.from({ length: handles }, (_, at) => at * share);
  return starts.map((bytes) => Math.ceil(bytes / context.geometry.pageSize));
}

function refuseBoundaries(context: Context): string | undefined {
  const boundaries = boundariesOf(context);
  const [handles, capacity] = [context.number("placement.handles"), context.number("device.capacity")];
  const last = boundaries.at(-1);
  if (last === undefined) return undefined;
  if (context.value("placement.handleBy") !== "address") {
    return `placement.boundaries has no meaning with placement.handleBy = ${context.value("placement.handleBy")}. Leave one out.`;
  }
  if (boundaries.length >= handles) {
    return `placement.boundaries makes ${boundaries.length + 1} ranges, and placement.handles is ${handles}. Raise that, or give fewer boundaries.`;
  }
  if (context.value("trace.addresses") === "compact") {
    return "placement.boundaries are addresses, and compacting the trace moves those. Set trace.addresses to exact or wrap, or leave the boundaries out.";
  }
  if (last < capacity) return undefined;
  return `placement.boundaries ends at ${sizeLiteral(last)}, which leaves no range on a device of ${sizeLiteral(capacity)}. Lower it, or raise device.capacity.`;
}

export const fdp = policy({
  name: "fdp",
  summary:
    "Flexible data placement: the host names a handle for each write, and each handle fills its own blocks.",
  source: "NVMe TP4146",
  settings: {
    handles: whole("How many handles there are. A write that names a higher one gets handle 0.", {
      scale: "none",
      default: {
        rule: `${DEFAULT_HANDLES}, or one for each range of boundaries`,
        of: (context) => {
          const { length } = boundariesOf(context);
          return length === 0 ? DEFAULT_HANDLES : Math.min(length, MAX_HANDLE) + 1;
        },
      },
      min: 1,
      max: MAX_HANDLE + 1,
    }),
    isolation: choice(
      "With initial, GC's copies from all handles share a stream. With persistent, each handle has its own.",
      ["initial", "persistent"],
      { default: "initial" },
    ),
    handleBy: choice(
      "Where a write's handle comes from: the request itself, its volume, or its address.",
      ["request", "volume", "address"],
      {
        default: {
          rule: "request, or address if there are boundaries",
          of: (context) => (boundariesOf(context).length === 0 ? "request" : "address"),
        },
      },
    ),
    boundaries: boundariesSetting(),
  },
  results: {
    hostBytesWritten: computed("whole", "The bytes that the host wrote: FDP's HBMW.", (run) =>
      run.count("trace.bytesWritten"),
    ),
    mediaBytesWritten: computed(
      "whole",
      "The bytes programmed: MBMW.",
      (run) => run.flash.pagePrograms * run.geometry.flashPageSize,
    ),
    mediaBytesErased: computed(
      "whole",
      "The bytes erased: MBE.",
      ({ flash, geometry }) => flash.blockErases * geometry.flashPagesPerBlock * geometry.flashPageSize,
    ),
    invalidHandleWrites: counted(
      "writeRequests",
      "Writes that named a handle that the device does not have.",
    ),
  },
  isSparse: true,
  streams(context) {
    const handles = context.number("placement.handles");
    return {
      count: context.value("placement.isolation") === "persistent" ? 2 * handles : handles + 1,
      fanOut: 1,
    };
  },
  streamLabels(context) {
    const handles = Array.from({ length: context.number("placement.handles") }, (_, at) => `handle ${at}`);
    const isPersistent = context.value("placement.isolation") === "persistent";
    const copies = isPersistent ? handles.map((handle) => `GC's copies of ${handle}`) : ["GC's copies"];
    return [...handles, ...copies].map((name) => ({ name }));
  },
  parameters(context) {
    const starts = startsOf(context).map((page, range) => [`placement.starts.${range}`, page]);
    return { "placement.ranges": starts.length, ...Object.fromEntries(starts) };
  },
  refuse: refuseBoundaries,
});
