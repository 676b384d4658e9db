/**
 * What `@testenv/cli` shares with the core. It is not for users: anything here can change in any release.
 *
 * @module
 */

export { declaredNames } from "./src/api/declared_names.ts";
export { type ConfigInputs, inputsOfConfigs } from "./src/api/inputs_of_config.ts";
export { type ApiPlan, planFor, prepare } from "./src/api/plan.ts";
export { checksLeaks, type Rules } from "./src/apply/state.ts";
export { moveToWorker } from "./src/apply/worker_id.ts";
export { formatOrigin } from "./src/base/error.ts";
export { NameSet } from "./src/base/name_set.ts";
export { didYouMean } from "./src/base/nearest.ts";
export { isSecretByName, looksRandom } from "./src/base/secret_names.ts";
export { credentialsIn } from "./src/base/secrets.ts";
export { listNames, MASK, printable, quote } from "./src/base/text.ts";
export { REPOSITORY_MARKS } from "./src/config/file_names.ts";
export { configIn } from "./src/config/search.ts";
export { dotenvValue } from "./src/formats/dotenv.ts";
export { percentDecoded } from "./src/formats/host_address.ts";
export { hostsIn, isAllowedHost } from "./src/formats/hosts.ts";
export { readJson } from "./src/formats/json.ts";
export { readToml } from "./src/formats/toml.ts";
export { fieldAt, type Tree } from "./src/formats/tree.ts";
export { builtin } from "./src/host/builtin.ts";
export { currentHost } from "./src/host/current.ts";
export { hasColor, type OutputStream, peek, printWarning, write } from "./src/host/host.ts";
export { explainGuards } from "./src/load/explain_guards.ts";
export { isOn, type LoadOptions } from "./src/load/flags.ts";
export { refuseMeeting } from "./src/resolve/meeting.ts";
export { toWorkerId } from "./src/run/catalog.ts";
export { type Run, RUN_VARIABLE, SETUP_RAN } from "./src/run/run.ts";
export { RunFolder, withFolderName } from "./src/run/run_folder.ts";
export { changesForChildren } from "./src/shield/children.ts";
export type { Advice } from "./src/audit/advice.ts";
export { type Audit, type Finding, weigh } from "./src/audit/findings.ts";
export { describeConfig, readLogs, requireLogFolder, type SetupLine, type SourcePlace } from "./src/audit/log.ts";
