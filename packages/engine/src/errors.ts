/** A mistake in what nandlab was given. Its message names the place and the remedy. */
export class NandlabError extends Error {
  override name = "NandlabError";
}

/** The settings or arguments are wrong, or ask for more than the engine can do. */
export class SettingsError extends NandlabError {
  override name = "SettingsError";
}

/** The engine's memory is full. */
export class EngineFull extends SettingsError {}

/** The checked build saw wrong data or a broken flash rule. */
export class VerificationError extends NandlabError {
  override name = "VerificationError";
}

/** An error as plain data, to cross to another thread or process. */
export interface ErrorReport {
  name: string;
  message: string;
  stack?: string;
}

export function reportError(error: unknown): ErrorReport {
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  return { name, message, stack };
}

/** `others` are the kinds of error that the packages above this one add. */
export function reviveError(
  { name, message, stack }: ErrorReport,
  ...others: (typeof NandlabError)[]
): Error {
  const errors = [NandlabError, SettingsError, VerificationError, ...others].map((Kind) => new Kind(message));
  return Object.assign(errors.find((error) => error.name === name) ?? new Error(message), { stack });
}
