type NodeFs = typeof import("node:fs");

const FUNCTIONS = [
  "chmodSync",
  "closeSync",
  "existsSync",
  "lstatSync",
  "mkdirSync",
  "openSync",
  "readFileSync",
  "readSync",
  "readdirSync",
  "rmdirSync",
  "statSync",
  "unlinkSync",
  "writeFileSync",
  "writeSync",
] as const;

/** As much of node:fs as testenv uses. */
export type FileSystem = Pick<NodeFs, typeof FUNCTIONS[number]>;

/** A copy, which a test's mock of one of the module's functions does not reach. */
export function copyFunctions(fs: NodeFs): FileSystem {
  return Object.fromEntries(FUNCTIONS.map((name) => [name, fs[name]])) as FileSystem;
}
