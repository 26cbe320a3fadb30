// AssemblyScript: a field whose setter has an escaped name in Wasm's text format.
class Part {
  größe: i32 = 1;
}

const part = new Part();

export function step(): i32 {
  return ++part.größe;
}
