import { NameSet } from "../config/pattern.ts";
import type { Layer } from "../config/types.ts";
import type { Variables } from "./variables.ts";

const SYSTEM_NEEDS =
  "TESTENV_* PATH HOME USER LOGNAME SHELL PWD TMPDIR TEMP TMP LANG LC_* TERM COLORTERM NO_COLOR FORCE_COLOR " +
  "LD_LIBRARY_PATH DYLD_LIBRARY_PATH DYLD_FALLBACK_LIBRARY_PATH __CF_USER_TEXT_ENCODING XDG_CACHE_HOME " +
  "XDG_CONFIG_HOME XDG_DATA_HOME XDG_RUNTIME_DIR SystemRoot SystemDrive windir ComSpec PATHEXT USERNAME USERPROFILE " +
  "HOMEDRIVE HOMEPATH APPDATA LOCALAPPDATA ProgramData ProgramFiles ProgramFiles(x86) NUMBER_OF_PROCESSORS " +
  "PROCESSOR_ARCHITECTURE =* NODE_OPTIONS NODE_PATH BUN_OPTIONS BUN_INSTALL DENO_DIR DENO_JOBS DENO_COVERAGE_DIR";

/** Drops every inherited variable that is neither listed nor needed. */
export function dropUninherited({ patterns, origin }: NonNullable<Layer["inherit"]>, variables: Variables): void {
  const kept = new NameSet(variables.key, [
    ...patterns,
    ...SYSTEM_NEEDS.split(" "),
    ...variables.given.spared("inherit"),
  ]);
  // Runners set NODE_ENV=test. Any other value is the developer's.
  if (variables.get("NODE_ENV")?.text === "test") kept.add("NODE_ENV");
  for (const name of variables.names()) if (!kept.has(name)) variables.drop(name, origin);
}
