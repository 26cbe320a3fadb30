import { VERSION } from "@nandlab/simulator";

/** Set by scripts/bundle.mjs: a hash of the compiled code that decides a result. */
declare const NANDLAB_BUILD: string | undefined;

/** The version and that hash, such as 0.2.0+5be1c09d77aa. Editing a policy, a reader or a default changes it. */
export const BUILD = `${VERSION}+${typeof NANDLAB_BUILD === "string" ? NANDLAB_BUILD : "unbundled"}`;
