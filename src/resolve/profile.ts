import { TestEnvError } from "../base/error.ts";
import { didYouMean } from "../base/nearest.ts";
import { listNames, quote } from "../base/text.ts";
import type { Config, EnvFile } from "../config/types.ts";
import type { Reader } from "../formats/reader.ts";
import { referencesIn, spell } from "../formats/template.ts";
import type { Variables } from "./variables.ts";

/** The profiles that have a file of their own, such as `.env.ci` for `.env.{TESTENV_PROFILE}`. */
function profilesWithFile({ path, root }: EnvFile, reader: Reader): string[] {
  const pattern = reader.paths.resolve(root, spell(path));
  const [prefix, suffix] = reader.paths.basename(pattern).split("{TESTENV_PROFILE}");
  if (suffix === undefined) return [];
  const names = reader.host.list(reader.paths.dirname(pattern)) ?? [];
  return names
    .filter((name) => name.startsWith(prefix) && name.endsWith(suffix) && name.length > (prefix + suffix).length)
    .map((name) => name.slice(prefix.length, name.length - suffix.length));
}

/** Throws if no table, loaded file or template uses the profile. `purposes` are those of the `.env.toml` files. */
export function checkProfile(
  { profiles, entries }: Config,
  envFiles: EnvFile[],
  purposes: string[],
  { start: { profile }, builtinsUsed }: Variables,
  reader: Reader,
): void {
  const tables = profiles.concat(purposes);
  if (tables.includes(profile) || builtinsUsed.has("TESTENV_PROFILE")) return;
  if (entries.some(({ entry }) => referencesIn(entry.text).includes("TESTENV_PROFILE"))) return;
  const withFile = envFiles.flatMap((file) => profilesWithFile(file, reader));
  const known = [...new Set([...tables, ...withFile])].sort();
  const config = reader.tried.find(({ status }) => status === "config");
  const fix = known.length > 0
    ? `The profiles are: ${listNames(known)}.`
    : "There are no profiles: add [testenv.profile.NAME], or remove --profile or TESTENV_PROFILE.";
  throw new TestEnvError(
    `Cannot use the profile ${quote(profile)}: nothing uses it.${didYouMean(profile, known)} ${fix}`,
    config && { file: config.file },
  );
}
