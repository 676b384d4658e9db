import { holdsCredentials } from "../base/secrets.ts";
import { readEnvToml } from "../config/read_config.ts";
import type { EnvFile } from "../config/types.ts";
import { ENCRYPTED, readDotenv } from "../formats/dotenv.ts";
import type { Reader } from "../formats/reader.ts";
import { spell } from "../formats/template.ts";
import { STDIN } from "../host/host.ts";
import { runEntries } from "./entries.ts";
import { expand, type Value } from "./expand.ts";
import type { Step, Variables } from "./variables.ts";

/** Gives the path to read for an env file, or the values to take in its place. `source` is the path as written. */
export type Open = (path: string, source: string) => string | [name: string, value: Value | undefined][];

/** Loads env files into `Variables`, one at a time, because a file's name can depend on the files before it. */
export class EnvFiles {
  /** The changes made by each stream, and by each file that has a placeholder in its name. */
  readonly changesBySource: Map<string, Step[]> = new Map();
  /** The purposes of the `.env.toml` files. */
  readonly profiles: string[] = [];
  private readonly variables: Variables;
  private readonly reader: Reader;
  private readonly options: { readonly keepInherited: boolean; readonly open?: Open };

  constructor(variables: Variables, reader: Reader, options: EnvFiles["options"]) {
    this.variables = variables;
    this.reader = reader;
    this.options = options;
  }

  /** Loads a file of `env_files`, unless it is missing or its name has a placeholder that is not set. */
  loadListed({ path, root, origin }: EnvFile): void {
    const { variables, reader } = this;
    if (typeof path === "string") return void this.load(reader.locate(root, path));

    const source = reader.paths.resolve(root, spell(path));
    const usedProfile = variables.builtinsUsed.has("TESTENV_PROFILE");
    let complete = true;
    const name = expand(path, { name: "env_files", origin }, {
      lookup: (reference) => variables.lookup(reference, root),
      onUnset: () => complete = false,
    });
    if (!complete) reader.record(source, "skipped");
    const isSecret = name.secret || [...name.uses!].some((used) => holdsCredentials(variables.get(used)?.text ?? ""));
    const loaded = complete && this.load(reader.locate(root, name.text), source, isSecret);
    // A file that is not there is no use of the profile.
    if (!loaded && !usedProfile) variables.builtinsUsed.delete("TESTENV_PROFILE");
  }

  /** Loads the file at an absolute path, or `STDIN`, and tells whether it was there. */
  load(path: string, source = path, isSecretPath = false): boolean {
    const { reader, variables } = this;
    const opened = this.options.open?.(path, source) ?? path, isRead = typeof opened === "string";
    path = isRead ? opened : source;
    if (isSecretPath) reader.aliases.set(path, source);
    const kind = isRead ? reader.kind(path) : "stream", first = variables.steps.length;
    reader.record(path, kind === "missing" ? "missing" : "loaded");
    if (!isRead) opened.forEach(([name, value]) => variables.put(name, value, { file: reader.nameOf(path) }));
    else if (kind !== "missing") this.apply(kind === "file" ? reader.text(path) : reader.streamText(path), path);
    variables.unsetNames.warn(reader.warn);
    if (kind === "stream" || source !== path) {
      this.changesBySource.set(source, variables.steps.slice(first).filter((step) => step.type !== "skip"));
    }
    return kind !== "missing";
  }

  private apply(text: string, path: string): void {
    const { variables, reader, options: { keepInherited } } = this;
    if (path.toLowerCase().endsWith(".toml")) {
      const config = readEnvToml(text, path, variables.given.builtins.TESTENV_PROFILE, reader);
      variables.mark(config);
      for (const name of config.profiles) this.profiles.push(name);
      return runEntries(config.entries, variables, keepInherited);
    }
    const file = reader.nameOf(path), root = path === STDIN ? reader.cwd : reader.paths.dirname(path);
    readDotenv(text, file, reader.warn, (name, text, line) => {
      const origin = { file, line };
      if (keepInherited && variables.isInherited(name) && variables.skipIfSet(name, origin)) return;
      if (text !== undefined) return variables.assign({ name, text, origin, root });
      variables.secrets.add(name);
      // Another loader may have set the ciphertext itself.
      if (!variables.get(name)?.text.startsWith(ENCRYPTED) && variables.skipIfSet(name, origin)) return;
      variables.put(name, undefined, origin);
      variables.unsetNames.noteEncrypted({ name, origin });
    });
  }
}
