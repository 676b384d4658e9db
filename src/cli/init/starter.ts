import { configIn, currentHost } from "@testenv/core/internal";
import { fs, kindAt, path, upwardsFrom } from "../system.ts";

/** In the order that they override each other. The rest belong to a developer or to another stage. */
const FOR_TESTS = [".env", ".env.toml", ".env.test", ".env.test.local"];

/** The first thing that `find` gives in a folder above this one, as a path from here. */
function above(folders: string[], find: (folder: string) => string | undefined): string | undefined {
  for (const folder of folders) {
    const name = find(folder);
    if (name) return path.relative(process.cwd(), path.join(folder, name)).replaceAll(path.sep, "/");
  }
}

/** The text of a first testenv.toml. It names env files, and never opens one. */
export function starterConfig(): string {
  const folders = upwardsFrom(process.cwd());
  const repositoryRoot = folders.findIndex((folder) => kindAt(path.join(folder, ".git")));
  const parent = above(folders.slice(1, repositoryRoot + 1), (folder) => configIn(currentHost(), folder));
  const inPackage = "node_modules/@testenv/core/schema.json";
  const schema = above(folders, (folder) => kindAt(path.join(folder, inPackage)) && inPackage) ?? inPackage;

  const found = fs.readdirSync(".").filter((name) =>
    /^\.env([\w.-]*)$/.test(name) && name !== ".envrc" && kindAt(name) === "file"
  );
  const listed = FOR_TESTS.filter((name) => found.includes(name));
  const others = found.filter((name) => !FOR_TESTS.includes(name)).sort();
  const list = (names: string[]): string => names.map((name) => `"${name}"`).join(", ");
  return [
    `#:schema ${schema.startsWith(".") ? "" : "./"}${schema}`,
    "[testenv]",
    ...parent ? [`extends = ${JSON.stringify(parent)}`] : [],
    `env_files = [${list(listed.length > 0 ? listed : [".env.test"])}] # loaded in order; a missing one is skipped`,
    ...others.length > 0 ? [`# Also here, and not loaded: ${list(others)}`] : [],
    "",
    "# Variables go below, and win over env files. `testenv --verbose` shows the result.",
    '# DATABASE_URL = "postgres://localhost/test"',
    '# LOG_LEVEL = { value = "warn", skip_if_set = true }',
    "# HTTP_PROXY = { unset = true }",
    "",
  ].join("\n");
}
