// fio's job files. An entry of its own, so that a run of a trace does not load it.
export type { Clone } from "./clones.js";
export { type Job, jobError, jobsOf } from "./job.js";
export { type CloneRequests, JobLoad } from "./load.js";
export { UNCACHED_ENGINES } from "./other-options.js";
export { sectionsOfMaps, sectionsOfText } from "./sections.js";
