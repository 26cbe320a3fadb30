// AssemblyScript: objects with each kind of field, and a way to change them behind the compiler's back.
export { objectsEnd, objectsStart } from "../../assembly/collections/arena";

class Part {
  /** The same in both parts. */
  alike: i32 = -7;
  tooWide: u64 = 1 << 40;
  /** Alike in both when the device is built, but `step` writes it, through a function in a variable. */
  steps: i32 = 0;

  constructor(public differs: i32) {}
}

class Made {
  constructor(public value: i32) {}
}

class Gauge {
  level: i32 = 1;
}

class Redeclared extends Gauge {
  level: i32 = 1;
}

let gauge: Redeclared | null = null;
const parts: Part[] = [];
const history: i32[] = [0];
let made: Made | null = null;
let calls = 0;

export function create(): void {
  parts.push(new Part(1));
  parts.push(new Part(2));
  made = new Made(0);
  gauge = new Redeclared();
}

export function raise(): void {
  (gauge as Redeclared).level++;
}

export function level(): i32 {
  return (gauge as Gauge).level;
}

export function overwrite(): void {
  memory.copy(changetype<usize>(parts[0]), changetype<usize>(made), 4);
}

export function step(): void {
  parts.slice(0, 1).forEach((part) => {
    part.steps++;
  });
  history[0] += 10;
  made = new Made(++calls);
}

export function addressOfFirst(): usize {
  return changetype<usize>(parts[0]);
}

export function read(part: i32, field: i32): f64 {
  const one = parts[part];
  return [
    f64(one.alike),
    f64(one.tooWide),
    f64(one.steps),
    f64(one.differs),
    f64((made as Made).value),
    f64(history[0]),
  ][field];
}
