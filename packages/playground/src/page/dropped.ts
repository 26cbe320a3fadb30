// Files that the user hands to the page.
import { MAX_SETTINGS_BYTES } from "@nandlab/config";
import type { Files } from "../jobs.js";
import { button, element } from "./dom.js";

/** A file's path, in a form that cannot be taken for standard input or a generator. */
export function nameFor(path: string): string {
  return path === "-" || path.startsWith("gen:") ? `./${path}` : path;
}

/** Settings, a plan or a saved result. No trace is in these languages. */
export function isSettingsFile(path: string): boolean {
  return /^[^/]*\.(json|toml)$/i.test(path);
}

/** The files that a job file among them includes or replays, and that are therefore not run by themselves. */
export async function namedByJobs(files: Files): Promise<string[]> {
  const jobs = [...files].filter(([path]) => path.endsWith(".fio"));
  const texts = await Promise.all(jobs.map(([, blob]) => blob.slice(0, MAX_SETTINGS_BYTES).text()));
  const lines = texts.join("\n").matchAll(/^\s*(?:include\s|read_iolog\s*=)([^;#\n]*)/gm);
  return [...lines].flatMap(([, names = ""]) =>
    names.split(":").map((name) => name.trim().replace(/^\.\//, "")),
  );
}

function pickedFiles({ files }: HTMLInputElement | DataTransfer): Files {
  return new Map([...(files ?? [])].map((file) => [file.webkitRelativePath || file.name, file]));
}

/** A button that opens the browser's choice of files. */
export function filePicker(
  text: string,
  kind: Partial<HTMLInputElement>,
  onPick: (files: Files) => void,
): HTMLElement {
  const input = element("input", { ...kind, type: "file" });
  input.onchange = () => {
    onPick(pickedFiles(input));
    // Otherwise choosing the same file again, after it has changed, would do nothing.
    input.value = "";
  };
  return button(text, () => input.click());
}

async function filesIn(entry: FileSystemEntry): Promise<[string, Blob][]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: [string, Blob][] = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (some.length === 0) return found;
    for (const child of some) found.push(...(await filesIn(child)));
  }
}

async function droppedFiles(transfer: DataTransfer): Promise<Files> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return pickedFiles(transfer);
  return new Map((await Promise.all(entries.map(filesIn))).flat());
}

/** Takes files and folders that are dropped anywhere on the page. */
export function acceptDrops(onDrop: (files: Promise<Files>) => void): void {
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type === "drop") onDrop(droppedFiles(event.dataTransfer));
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag);
}
