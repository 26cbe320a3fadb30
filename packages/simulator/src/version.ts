/** The version in the root package.json. A test holds the two together. */
export const VERSION = "0.2.0";
