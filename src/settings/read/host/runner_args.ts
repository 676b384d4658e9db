// `args: process.argv.slice(2)` is right for an application, but inside some test runners it gives the runner's flags.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { lastSetup } from "../../../apply/last_setup.ts";
import { realProcess } from "../../../host/builtin.ts";
import type { Host } from "../../../host/host.ts";
import { packageOf, pathsFor } from "../../../host/paths.ts";
import { RUN_TESTS_THEMSELVES } from "../../../run/catalog.ts";

/** The command line of this process, if it is a runner's. A program that a test starts is none. */
function runnersCommandLine(host: Host): readonly string[] | undefined {
  const isInSandbox = host.outerEnv !== undefined;
  if (isInSandbox) return realProcess().argv;
  const atSetup = lastSetup().argv;
  const argv = atSetup ?? process.argv;
  const program = argv[1] ?? "";
  const installedAs = packageOf(program);
  // An installed program in which the setup ran is a runner, even if it is not one that we know.
  if (atSetup && installedAs) return argv;
  const names = [installedAs, pathsFor(host.platform).basename(program)];
  return RUN_TESTS_THEMSELVES.some((name) => names.includes(name)) ? argv : undefined;
}

/** What stands before or behind the runner's words is the application's. */
export function ownArgs(host: Host, args: readonly string[]): readonly string[] {
  const argv = args.length > 0 ? runnersCommandLine(host) : undefined;
  if (!argv) return args;
  for (const words of [argv, argv.slice(1), argv.slice(2)]) {
    const start = args.findIndex((_, from) => words.every((word, at) => word === args[from + at]));
    if (start >= 0) return args.toSpliced(start, words.length);
  }
  return args;
}
