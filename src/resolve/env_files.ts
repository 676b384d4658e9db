import { holdsCredentials } from "../base/secrets.ts";
import { readEnvToml } from "../config/read_config.ts";
import type { EnvFile } from "../config/types.ts";
import { ENCRYPTED, readDotenv } from "../formats/dotenv.ts";
import type { Reader } from "../formats/reader.ts";
import { spell } from "../formats/template.ts";
import { type FileKind, STDIN } from "../host/host.ts";
import { runEntries } from "./entries.ts";
import { expand } from "./expand.ts";
import type { Step, Variables } from "./variables.ts";

/** An env file that was looked for, and what it did. */
export interface LoadedFile {
  readonly path: string;
  /** The path as it was written, with its placeholders. */
  readonly source: string;
  /** The names that those placeholders looked up. */
  readonly pathReads: readonly string[];
  readonly isSecretPath: boolean;
  /** Its path has the worker's id in it. */
  readonly hasWorkerId?: boolean;
  readonly kind: FileKind;
  readonly steps: readonly Step[];
}

/** Loads env files into `Variables`, one at a time, because a file's name can depend on the files before it. */
export class EnvFiles {
  readonly loaded: LoadedFile[] = [];
  /** The purposes of the `.env.toml` files. */
  readonly profiles: string[] = [];
  private readonly variables: Variables;
  private readonly reader: Reader;
  private readonly options: { readonly keepInherited: boolean };

  constructor(variables: Variables, reader: Reader, options: EnvFiles["options"]) {
    this.variables = variables;
    this.reader = reader;
    this.options = options;
  }

  /** Loads a file of `env_files`, unless it is missing or its name has a placeholder that is not set. */
  loadListed({ path, root, origin }: EnvFile): FileKind {
    const { variables, reader } = this;
    if (typeof path === "string") return this.load(reader.locate(root, path));

    const source = reader.paths.resolve(root, spell(path));
    const usedProfile = variables.builtinsUsed.has("TESTENV_PROFILE");
    const pathReads: string[] = [];
    let isComplete = true;
    const name = expand(path, { name: "env_files", origin }, {
      lookup(reference) {
        pathReads.push(reference.name);
        return variables.lookup(reference, root);
      },
      onUnset() {
        isComplete = false;
      },
    });

    let kind: FileKind = "missing";
    if (isComplete) {
      const hasCredentials = (used: string): boolean => holdsCredentials(variables.get(used)?.text ?? "");
      const isSecretPath = name.secret || [...name.uses!].some(hasCredentials);
      const hasWorkerId = name.workerIdAt!.length > 0;
      kind = this.loadFile({ path: reader.locate(root, name.text), source, pathReads, isSecretPath, hasWorkerId });
    } else {
      reader.record(source, "skipped");
    }
    // A file that is not there is no use of the profile.
    if (kind === "missing" && !usedProfile) variables.builtinsUsed.delete("TESTENV_PROFILE");
    return kind;
  }

  /** Loads the file at an absolute path, or `STDIN`. */
  load(path: string): FileKind {
    return this.loadFile({ path, source: path, pathReads: [], isSecretPath: false });
  }

  private loadFile(file: Omit<LoadedFile, "kind" | "steps">): FileKind {
    const { reader, variables } = this;
    const { path, source } = file;
    if (file.isSecretPath) reader.aliases.set(path, source);
    const spent = variables.start.spentStream?.(source);
    const kind = spent ? "stream" : reader.kind(path);
    reader.record(path, kind === "missing" ? "missing" : "loaded");

    const firstStep = variables.steps.length;
    if (spent) {
      for (const { name, value } of spent) variables.put(name, value, { file: reader.nameOf(path) });
    } else if (kind !== "missing") {
      this.apply(kind === "file" ? reader.text(path) : reader.streamText(path), path);
    }
    variables.unsetNames.warn(reader.warn);
    const steps = variables.steps.slice(firstStep).filter((step) => step.type !== "skip");
    this.loaded.push({ ...file, kind, steps });
    return kind;
  }

  private apply(text: string, path: string): void {
    if (path.toLowerCase().endsWith(".toml")) this.applyToml(text, path);
    else this.applyDotenv(text, path);
  }

  private applyToml(text: string, path: string): void {
    const { variables, reader } = this;
    const config = readEnvToml(text, path, variables.start.profile, reader);
    variables.mark(config);
    for (const name of config.profiles) this.profiles.push(name);
    runEntries(config.entries, variables, this.options.keepInherited);
  }

  private applyDotenv(text: string, path: string): void {
    const { variables, reader } = this;
    const { keepInherited } = this.options;
    const file = reader.nameOf(path);
    const root = path === STDIN ? reader.cwd : reader.paths.dirname(path);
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
