import { builtin } from "@testenv/core/internal";
import { isProgram } from "./arguments.ts";
import type { Launch } from "./find_command.ts";
import { BAD_CONFIG, Exit } from "./output.ts";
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

/**
 * Bun loads `.env` files as it starts, which brings back what the config took away. A flag in BUN_OPTIONS has it drop
 * that again, but Bun 1.2 does not take that flag.
 */
export function requireShieldInBun({ file, args }: Launch): void {
  if (!/^bun(\.exe)?$/.test(path.basename(file))) return;
  const settings = [...args, textAt("bunfig.toml").replace(/#.*/g, "")].join("\n");
  if (/@testenv\/core|--env-file/.test(settings)) return;
  const { stdout } = builtin("node:child_process").spawnSync(file, ["--version"], { encoding: "utf8" });
  if (!stdout?.startsWith("1.2.")) return;
  throw new Exit(
    BAD_CONFIG,
    "Cannot keep Bun 1.2 from loading the lines of .env that the config has taken away. Pass " +
      "--preload @testenv/core/preload to Bun, or use a newer one.",
  );
}
