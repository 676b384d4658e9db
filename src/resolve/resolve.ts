import { MAX_SPAWNABLE_BYTES, sizeOf } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import type { Config } from "../config/types.ts";
import type { Reader } from "../formats/reader.ts";
import { nameKey } from "../host/host.ts";
import { dropUninherited } from "./dropping.ts";
import { runEntries } from "./entries.ts";
import { EnvFiles, type Open } from "./env_files.ts";
import { checkProfile } from "./profile.ts";
import { type Given, Variables } from "./variables.ts";

/** An env file that the user named, found. */
export interface Envfile {
  readonly path: string;
  /** It comes after the config's `env_files`, and does not replace them. */
  readonly adds: boolean;
}

export interface Request extends Given {
  readonly config: Config;
  readonly envfiles: Envfile[];
  /** Whether a profile that nothing uses is an error. */
  readonly checksProfile: boolean;
  readonly open?: Open;
}

export interface Resolved {
  readonly variables: Variables;
  readonly files: EnvFiles;
}

/** The order of everything: the starting environment, then env files, then entries. */
export function resolve(request: Request, reader: Reader): Resolved {
  const { config, envfiles, open } = request;
  const variables = new Variables(request, nameKey(reader.host.platform));
  variables.mark(config);
  if (config.inherit) dropUninherited(config.inherit, variables);

  const files = new EnvFiles(variables, reader, { open, keepInherited: config.skipIfSet ?? false });
  const listed = envfiles.every(({ adds }) => adds) ? config.envFiles ?? [] : [];
  for (const file of listed) files.loadListed(file);
  for (const { path } of envfiles) files.load(path);

  // Checked before the entries run, since a misspelt profile is often why they would fail.
  if (request.checksProfile) checkProfile(config, listed, files.profiles, variables, reader);
  runEntries(config.entries, variables);
  // Windows finds the home folder by another name.
  const home = reader.host.platform === "win32" &&
    variables.tempDirs.find(({ name }) => variables.key(name) === "HOME");
  if (home) variables.put("USERPROFILE", home.value, home.origin);

  for (const { name, value, origin } of variables.changed.values()) {
    if (!value || name.length + sizeOf(value.text) + 2 <= MAX_SPAWNABLE_BYTES) continue;
    reader.warn(
      `${quote(name)} is over 128 KiB, so Linux will start no child process. Keep the data in a file.`,
      origin,
    );
  }
  return { variables, files };
}
