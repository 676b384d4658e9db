// What init knows of the programs in a test script, apart from the runners that it has a recipe for.
import { programOf } from "./scripts.ts";
import { assignmentIn, lineOf, type Word } from "./shell.ts";

const oneOf = (names: string): RegExp =>
  new RegExp(`^(${names.trim().split(/\s+/).join("|").replaceAll("+", " ")})( |$)`);

/** These run no tests, and have no use for the values of tests. A "+" stands for a space. */
const NEEDS_NO_VALUES = oneOf(`
  echo exit true : cd export set rm rimraf del del-cli shx mkdir cp cpy mv cat touch chmod open sleep wait-on git
  docker docker-compose tsc tsgo vue-tsc tsd svelte-check esbuild tsup tsdown rollup webpack babel swc unbuild
  eslint oxlint jshint prettier biome xo standard semistandard stylelint markdownlint cspell knip attw publint size-limit
  codecov coveralls deno+(check|lint|fmt) svelte-kit+sync nux[ti]+prepare playwright+(install|show-report|merge-reports)
  (npm|pnpm|yarn|bun)+(install|ci|audit) report check-coverage`);

/** Runners for which there is no recipe. */
export const OTHER_RUNNER: RegExp = oneOf(`
  jasmine uvu tap tape qunit lab cucumber-js karma wtr web-test-runner cypress+run (react-scripts|craco|ng)+test`);

/** Programs whose arguments are the names of scripts, or patterns for them. */
export const TAKES_SCRIPTS: RegExp = oneOf("run-[sp] npm-run-all2? concurrently");

/** Commands that run other scripts, in this package or in others. */
export const RUNS_SCRIPTS: RegExp =
  /(^| )(turbo|nx|lerna|run-[sp]|npm-run-all2?|concurrently)( |$)|(^| )(npm|pnpm|yarn|bun|deno) (.* )?(workspaces?|-ws|-w|-r|-F|-C|--(workspaces?|recursive|filter|prefix|cwd|dir))(=| |$)/;

/** The name of a script, a subcommand or a file that plainly builds or checks. */
const BUILDS =
  /^(pre|post)?(build|bundle|compile|generate|codegen|lint|format|fmt|types?|type-?check|check|clean)([:._-]|$)/;
const TOUCHES_DATA = /(^|[^a-z])(db|database|sql|data)([^a-z]|$)|migrat|seed/i;

/** What may stand before an installed program, with its flags. */
const LAUNCHERS = /^(?:(?:npx|bunx|(?:npm|pnpm|yarn) (?:exec|dlx)|cross-env|c8|nyc) (?:-\S+ )*)+/;

/** A command from the name of its program on. */
export function programLine(words: readonly Word[]): string {
  const [program, ...rest] = words.filter((word) => !assignmentIn(word));
  return program ? `${programOf(program)} ${lineOf(rest)}`.replace(LAUNCHERS, "") : "";
}

export function needsNoValues(line: string): boolean {
  // These also start an installed program by its name alone.
  return NEEDS_NO_VALUES.test(line) || NEEDS_NO_VALUES.test(line.replace(/^(pnpm|yarn|bun) (run )?/, ""));
}

export function isNamedAsBuild(name: string): boolean {
  return BUILDS.test(name) && !TOUCHES_DATA.test(name);
}

/** As `prisma generate` and `node scripts/build.js` are. */
export function isBuild(line: string): boolean {
  const [program, argument = ""] = line.replace(/^(pnpm|yarn) /, "").split(" ").filter((word) => !word.startsWith("-"));
  return [program, argument].some((word) => isNamedAsBuild(word.replace(/^.*\//, "")));
}

/** The start of a command as it is written, up to an argument that may be a secret. */
export function startOfCommand(words: readonly Word[]): string {
  const line = lineOf(words.filter((word) => !assignmentIn(word)));
  const launchers = LAUNCHERS.exec(line)?.[0] ?? "";
  const [program, ...rest] = line.slice(launchers.length).split(" ");
  const plain = /^( ([a-z][a-z:_-]*|[\w./-]+\.[a-z]+)(?= |$)){0,2}/.exec(` ${rest.join(" ")}`)![0];
  return launchers + program + plain;
}
