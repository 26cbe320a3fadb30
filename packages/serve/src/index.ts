export { demoteBackgroundThreads } from "./drive/background-threads.js";
export type { ModelRequest } from "./drive/model.js";
export type { Address } from "./nbd/listener.js";
export { LiveServer } from "./server.js";
