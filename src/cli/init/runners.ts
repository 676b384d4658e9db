import { type Runner, RUNNERS, SETUP } from "@testenv/core/internal";
import { kindAt, path, textAt, upwardsFrom } from "../system.ts";
import { addPreload } from "./bunfig.ts";

/** How to wire up one runner. */
export interface Wiring {
  readonly runner: string;
  readonly isUsed: boolean;
  /** The file that holds the runner's settings, or would. */
  readonly file: string;
  /** The part of the file that is this runner's, where that is not all of it. */
  readonly settings?: string;
  /** What to add by hand. */
  readonly line: string;
  /** The file's new text, where it is safe to write. */
  readonly text?: string;
}

const firstOf = (...names: string[]): string | undefined => names.find((name) => kindAt(name) === "file");

function readPackage(text: string): Record<string, Record<string, string> | undefined> {
  try {
    return JSON.parse(text.replace(/^\ufeff/, "")) ?? {};
  } catch {
    return {};
  }
}

/** Every runner, with what the project in the current folder shows of it. */
export function wirings(): Wiring[] {
  const packageText = textAt("package.json");
  const manifest = readPackage(packageText);
  const script = String(manifest.scripts?.test ?? "");
  const dependsOn = (name: string): boolean => name in { ...manifest.dependencies, ...manifest.devDependencies };

  function wiringOf({ name: runner, wiring: { command, configs, line, starter } }: Runner): Wiring {
    const plain = { runner, isUsed: command.test(script), file: configs[0], line: line(configs[0]) };
    if (runner === "Bun") return { ...plain, text: addPreload(textAt(plain.file)) };
    if (runner === "Deno") {
      const fromNpm = upwardsFrom(process.cwd()).some((each) => kindAt(path.join(each, "node_modules/@testenv/core")));
      const isUsed = plain.isUsed || firstOf(...configs) !== undefined;
      return {
        runner,
        isUsed,
        file: "each test file",
        line: plain.line.replace(SETUP, fromNpm ? SETUP : `jsr:${SETUP}`),
      };
    }
    if (!starter) {
      const edit = (whole: string, key: string, value: string): string =>
        value === JSON.stringify(script) ? key + value.replace(command, `$& --import ${SETUP}`) : whole;
      return { ...plain, settings: script, text: packageText.replace(/("test"\s*:\s*)("(?:[^"\\]|\\.)*")/g, edit) };
    }
    // A config that exists is the user's code, and is not edited.
    const key = runner.toLowerCase();
    const named = new RegExp(`\\b${key} (?:[^&|;]* )?(?:--config|-c)[= ]([\\w./-]+)`).exec(script)?.[1];
    const existing = named ?? firstOf(...configs) ?? (manifest[key] && "package.json");
    return {
      runner,
      isUsed: plain.isUsed || dependsOn(key) || (existing?.includes(key) ?? false),
      file: existing ?? starter[0],
      settings: existing === "package.json" ? JSON.stringify(manifest[key]) : undefined,
      line: line(existing ?? starter[0]),
      text: existing ? undefined : starter[1],
    };
  }

  const all = RUNNERS.map(wiringOf);
  if (all.some(({ runner, isUsed }) => isUsed && runner !== "Deno")) return all;
  // Bun is also a package manager for projects that test with something else.
  const showsBun = firstOf("bunfig.toml", "bun.lock", "bun.lockb") || dependsOn("@types/bun") || "Bun" in globalThis;
  const runtime = showsBun ? "Bun" : "Deno" in globalThis ? "Deno" : "";
  return all.map((each) => each.runner === runtime ? { ...each, isUsed: true } : each);
}
