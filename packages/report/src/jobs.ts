import type { Result } from "@nandlab/simulator";

export type JobTraffic = Omit<NonNullable<Result["jobs"]>[number], "name">;

/** A second job of one name is "name#2". */
export function namedJobs({ jobs = [] }: Result): [name: string, traffic: JobTraffic][] {
  return jobs.map(({ name, ...traffic }, index) => {
    const namesakes = jobs.slice(0, index).filter((other) => other.name === name).length;
    return [namesakes === 0 ? name : `${name}#${namesakes + 1}`, traffic];
  });
}
