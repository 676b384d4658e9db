import { alsoLookingIn } from "../config/guard.ts";
import { refuseListAsPath } from "../config/list_as_path.ts";
import type { Config } from "../config/types.ts";
import type { Reader } from "../formats/reader.ts";
import { nameKey } from "../host/host.ts";
import { dropUninherited } from "./dropping.ts";
import { runConfig } from "./entries.ts";
import { EnvFiles } from "./env_files.ts";
import { followThrowawayHome } from "./home.ts";
import { warnOfLargeValues } from "./large_values.ts";
import { refuseOwnLine } from "./own_lines.ts";
import { checkProfile } from "./profile.ts";
import type { Start } from "./start.ts";
import { Variables } from "./variables.ts";

/** An env file that the user named, found. */
export interface Envfile {
  readonly path: string;
  /** It comes after the config's `env_files`, and does not replace them. */
  readonly adds: boolean;
}

/** What there is to resolve. */
export interface Sources {
  readonly config: Config;
  readonly envfiles: Envfile[];
  /** Whether a profile that nothing uses is an error. */
  readonly checksProfile: boolean;
  /** The config's folder and the test's package, where `differs_from` looks for its files. */
  readonly projectFolders: string[];
}

export interface Resolved {
  readonly variables: Variables;
  readonly files: EnvFiles;
}

/** Makes each settled value the last step for its variable. */
function endWithSettled(variables: Variables): void {
  for (const [key, { name, value, origin }] of variables.settled) {
    const last = variables.changed.get(key);
    if (last && last.value === value && !origin) continue;
    variables.put(name, value, origin ?? last?.origin ?? { file: "<an earlier setup>" });
  }
}

/** The order of everything: the starting environment, then env files, then entries. */
export function resolve(sources: Sources, start: Start, reader: Reader): Resolved {
  const { config, envfiles, checksProfile, projectFolders } = sources;
  const variables = new Variables(start, nameKey(reader.host.platform), reader.host.env);
  variables.mark(config);
  if (config.inherit) dropUninherited(config.inherit, variables);

  const files = new EnvFiles(variables, reader, {
    keepInherited: config.skipIfSet ?? false,
    checkLine: (name, text, origin) => refuseOwnLine(name, text, origin, variables),
  });
  const listed = envfiles.every(({ adds }) => adds) ? config.envFiles ?? [] : [];
  for (const file of listed) {
    if (files.loadListed(file) === "missing") refuseListAsPath(file);
  }
  for (const { path } of envfiles) files.load(path);

  // Checked before the entries run, since a misspelt profile is often why they would fail.
  if (checksProfile) checkProfile(config, listed, files.profiles, variables, reader);
  runConfig(config.entries, variables);
  variables.standIns.refuseAny();
  followThrowawayHome(variables, reader.host.platform);
  endWithSettled(variables);

  const { guards } = variables;
  guards.forEach((guard, at) => guards[at] = alsoLookingIn(projectFolders, guard, reader.paths));
  warnOfLargeValues(variables, reader);
  return { variables, files };
}
