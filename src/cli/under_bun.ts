import type { Resolution } from "@testenv/core";
import { isProgram } from "./arguments.ts";
import { warn } from "./output.ts";
import { path, textAt, variable } from "./system.ts";

/** In `bun FILE -- CMD` and `bun run testenv -- CMD`, Bun takes the `--` for its own. This puts it back. */
export function restoreDashes(args: string[]): string[] {
  if (args.length === 0 || args[0].startsWith("-")) return args;
  const throughBunRun = variable("npm_config_user_agent")?.startsWith("bun/");
  if (!throughBunRun && !("Bun" in globalThis)) return args;
  // Where Bun itself is this process, Linux still has what was typed.
  const typed = throughBunRun ? "" : textAt("/proc/self/cmdline");
  const wasTaken = typed ? typed.endsWith(`\0--\0${args.join("\0")}\0`) : isProgram(args[0]);
  return wasTaken ? ["--", ...args] : args;
}

const BUN_FILES = [
  "",
  ".local",
  ".test",
  ".test.local",
  ".development",
  ".development.local",
  ".production",
  ".production.local",
];

/** Every word of an env file that may be a variable's name. */
function namesIn(file: string): string[] {
  return textAt(file).match(/[\w.-]{1,200}(?= ?[=:])/g) ?? [];
}

/**
 * Bun loads `.env` files as it starts, which brings back what the config unset. The preload removes that again. With no
 * preload, the only way is to turn Bun's loading off.
 */
export function keepBunFromReloading(words: string[], { actions }: Resolution): string[] {
  if (!/^bun(\.exe)?$/.test(path.basename(words[0]))) return words;
  const settings = [...words, process.env.BUN_OPTIONS, textAt("bunfig.toml").replace(/#.*/g, "")].join("\n");
  if (/@testenv\/core|--(no-)?env-file|^env *= *false/m.test(settings)) return words;
  const inFiles = new Set(BUN_FILES.flatMap((end) => namesIn(`.env${end}`)));
  const names = actions.map(({ name }) => name);
  const returning = new Set(names.filter((name) => inFiles.has(name) && !(name in process.env)));
  if (returning.size === 0) return words;
  // The first reaches a script's own `bun`. Before Bun 1.3.3, only the second works.
  process.env.BUN_OPTIONS = `${process.env.BUN_OPTIONS ?? ""} --no-env-file`.trim();
  const noFile = `--env-file=${process.platform === "win32" ? "NUL" : "/dev/null"}`;
  warn(
    `Turned off Bun's loading of .env files, which would bring back ${[...returning].join(", ")}. ` +
      `Pass ${noFile} yourself, or --preload @testenv/core/preload.`,
  );
  return [words[0], noFile, ...words.slice(1)];
}
