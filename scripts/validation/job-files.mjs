import { fileURLToPath } from "node:url";
import { simulate } from "@nandlab/simulator";

/** @typedef {import("@nandlab/simulator").Result} Result */

/**
 * Runs a job file of the folder `jobs`.
 * @param {string} name
 * @param {Record<string, string | number>} variables what the file takes from the environment
 * @param {import("@nandlab/config").Tree} settings
 * @returns {Promise<Result & { jobs: NonNullable<Result["jobs"]> }>}
 */
export async function runJobs(name, variables, settings) {
  Object.assign(process.env, variables);
  const result = await simulate(fileURLToPath(new URL(`jobs/${name}.fio`, import.meta.url)), settings);
  return { ...result, jobs: result.jobs ?? [] };
}

/** A link to a job file, from the validation page. @param {string} name */
export function jobLink(name) {
  return `[${name}.fio](../scripts/validation/jobs/${name}.fio)`;
}
