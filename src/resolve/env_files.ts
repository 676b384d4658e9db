import type { Origin } from "../base/error.ts";
import { MAX_VARIABLES } from "../base/limits.ts";
import { holdsCredentials } from "../base/secrets.ts";
import { readEnvToml } from "../config/read_config.ts";
import type { EnvFile } from "../config/types.ts";
import { publicKeysIn, readDotenv } from "../formats/dotenv.ts";
import type { Reader } from "../formats/reader.ts";
import { spell, type Template } from "../formats/template.ts";
import { type FileKind, STDIN } from "../host/host.ts";
import { applyEncrypted, keysSetByDotenvx } from "./encrypted.ts";
import { runEntries } from "./entries.ts";
import { expand } from "./expand.ts";
import { foldSteps } from "./fold_steps.ts";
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

/** Past this many steps of one file, those that its later lines have replaced are left out. */
const MOST_STEPS = 2 * MAX_VARIABLES;

interface Options {
  readonly keepInherited: boolean;
  /** Called for each line of a dotenv file, and may throw. */
  checkLine?(name: string, text: Template | undefined, origin: Origin): void;
}

/** Loads env files into `Variables`, one at a time, because a file's name can depend on the files before it. */
export class EnvFiles {
  readonly loaded: LoadedFile[] = [];
  /** The purposes of the `.env.toml` files. */
  readonly profiles: string[] = [];
  private readonly variables: Variables;
  private readonly reader: Reader;
  private readonly options: Options;

  constructor(variables: Variables, reader: Reader, options: Options) {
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
      const isSecretPath = name.secret || name.uses!.some(hasCredentials);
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
    const { keepInherited, checkLine } = this.options;
    const file = reader.nameOf(path);
    const root = path === STDIN ? reader.cwd : reader.paths.dirname(path);
    const setByDotenvx = keysSetByDotenvx(publicKeysIn(text), variables);
    const foldIfMany = this.stepFolder();
    readDotenv(text, file, reader.warn, (name, text, line) => {
      const origin = { file, line };
      foldIfMany();
      checkLine?.(name, text, origin);
      if (text === undefined) {
        return applyEncrypted({ name, origin }, keepInherited || setByDotenvx.size > 0, variables);
      }
      // The key stays as dotenvx set it, so that a later setup can still tell that dotenvx has run.
      const keeps = keepInherited || setByDotenvx.has(name);
      if (keeps && variables.isInherited(name) && variables.skipIfSet(name, origin)) return;
      variables.assign({ name, text, origin, root });
    });
  }

  /** Makes the function that keeps the steps of the file which starts here from piling up. */
  private stepFolder(): () => void {
    const { steps, key } = this.variables;
    const first = steps.length;
    let most = MOST_STEPS;
    return () => {
      if (steps.length - first < most) return;
      const folded = foldSteps(steps.splice(first), key);
      for (const step of folded) steps.push(step);
      // Small batches die young, which keeps the heap small.
      most = 2 * folded.length + 1000;
    };
  }
}
