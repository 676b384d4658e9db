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
export { hasColor, type OutputStream, peek, printWarning, write } from "./src/host/host.ts";
export { isOn } from "./src/load/flags.ts";
export { RUNNERS } from "./src/runners/list.ts";
export { type Runner, SETUP } from "./src/runners/runner.ts";
export { planFor, prepare } from "./src/api/resolve_env.ts";
export { builtin } from "./src/host/builtin.ts";
export type { Rules } from "./src/once/note.ts";
export { type Run, SIGN } from "./src/once/run.ts";
export { folderName, RunFolder } from "./src/once/run_folder.ts";
export { isSecretByName } from "./src/base/secret_names.ts";
export { credentialsIn } from "./src/base/secrets.ts";
export { MASK } from "./src/base/text.ts";
export { formatOrigin } from "./src/base/error.ts";
export type { ApiPlan } from "./src/api/resolve_env.ts";
export { type Audit, type Finding, readAudit } from "./src/watch/audit/findings.ts";
export { describeConfig, type SourcePlace } from "./src/watch/audit/log.ts";
export { declaredNames } from "./src/api/declared_names.ts";
export type { LoadOptions } from "./src/load/flags.ts";
export { readJson } from "./src/formats/json.ts";
export { readToml } from "./src/formats/toml.ts";
export { fieldAt, type Tree } from "./src/formats/tree.ts";
export { hostsIn, isAllowedHost } from "./src/formats/hosts.ts";
export { looksRandom } from "./src/base/secret_names.ts";
export { withWorkerId } from "./src/once/marks.ts";
