// The packages that testenv is measured beside.
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { checkout } from "../packed.ts";
import { DOTENV_FILES, type Env, type Files, NODE, type Runtime } from "./measure.ts";

const CURRENT = path.join(checkout, "tests/tools/current/node_modules");
const NEWEST = path.join(checkout, "tests/tools/newest/node_modules");
const VARLOCK = path.join(NEWEST, "varlock");

export const PEER_BINS = {
  dotenv: path.join(CURRENT, ".bin/dotenv"),
  dotenvx: path.join(CURRENT, ".bin/dotenvx"),
  varlock: path.join(NEWEST, ".bin/varlock"),
};

export function peerVersions(): string {
  const names = ["dotenv", "dotenv-expand", "dotenv-expand-newest", "@dotenvx/dotenvx", "@t3-oss/env-core"];
  const folders = [...names.map((name) => path.join(CURRENT, name)), VARLOCK];
  const texts = folders.map((folder) => fs.readFileSync(path.join(folder, "package.json"), "utf8"));
  const manifests: { name: string; version: string }[] = texts.map((text) => JSON.parse(text));
  return manifests.map(({ name, version }) => `${name} ${version}`).join(", ");
}

/** The same variables, and a schema with the template and the guard of testenv.toml. */
export const VARLOCK_FILES: Files = {
  ...DOTENV_FILES,
  ".env.schema": `# @defaultSensitive=false @defaultRequired=false
# ---
PORT=5432
DATABASE_URL=postgres://app:pw@localhost:\${PORT}/test
LOG_LEVEL=warn
# @type=string(startsWith=sk_test_)
STRIPE_KEY=
`,
};

export function linkVarlock(parent: string): void {
  fs.symlinkSync(VARLOCK, path.join(parent, "node_modules/varlock"), "junction");
}

/** varlock needs Node 22.3. */
export function runsVarlock({ name }: Runtime): boolean {
  const [kind, version] = name.split(" ");
  return kind !== "Node" || version.localeCompare("22.3", "en", { numeric: true }) >= 0;
}

/** varlock's loader starts its command under the `node` on PATH, even from Bun or Deno, so that must be new enough. */
export function varlockEnv(runtime: Runtime): Env {
  const newest = path.join(NEWEST, ".bin");
  const folders = runtime === NODE ? [process.env.PATH, newest] : [newest, process.env.PATH];
  return { PATH: folders.join(path.delimiter) };
}
