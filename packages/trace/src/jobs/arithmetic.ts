const LEVELS: readonly Readonly<Record<string, (left: number, right: number) => number>>[] = [
  { "+": (left, right) => left + right, "-": (left, right) => left - right },
  {
    "*": (left, right) => left * right,
    "/": (left, right) => left / right,
    "%": (left, right) => left % right,
  },
  { "^": (left, right) => left ** right },
];
const MAX_TOKENS = 256;

/** The value of an expression such as "(4k * 3)", or NaN. `numberOf` reads a number with its unit. */
export function evaluate(text: string, numberOf: (token: string) => number): number {
  const tokens = text.match(/[\w.]+|\S/g) ?? [];
  const operand = (): number => {
    const token = tokens.shift() ?? "";
    if (token !== "(") return numberOf(token);
    const value = chain(0);
    return tokens.shift() === ")" ? value : Number.NaN;
  };
  const chain = (level: number): number => {
    const operators = LEVELS[level];
    if (operators === undefined) return operand();
    let value = chain(level + 1);
    while (Object.hasOwn(operators, tokens[0] ?? ""))
      value = operators[tokens.shift() as string]?.(value, chain(level + 1)) as number;
    return value;
  };
  const value = tokens.length > MAX_TOKENS ? Number.NaN : chain(0);
  return tokens.length === 0 ? value : Number.NaN;
}
