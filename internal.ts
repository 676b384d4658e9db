/**
 * What `@testenv/cli` shares with the core. It is not for users: anything here can change in any release.
 *
 * @module
 */

export { didYouMean } from "./src/base/nearest.ts";
export { printable, quote } from "./src/base/text.ts";
export { configIn } from "./src/config/search.ts";
export { dotenvValue } from "./src/formats/dotenv.ts";
export { currentHost } from "./src/host/current.ts";
export { hasColor, type OutputStream, peek, printWarning } from "./src/host/host.ts";
export { isOn } from "./src/load/flags.ts";
export { RUNNERS } from "./src/runners/list.ts";
export { type Runner, SETUP } from "./src/runners/runner.ts";
