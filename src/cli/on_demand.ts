// What reads a project's own files. Its libraries are larger than all the rest of the command, so it is loaded late.
export { coverageOf } from "./audit_coverage.ts";
export { init } from "./init/init.ts";
