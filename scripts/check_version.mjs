// Fails unless the checkout is ready to be released under a tag such as v1.2.3. It runs before anything is installed.
import fs from "node:fs";
import process from "node:process";

const OWN_VERSION = /"version": "([^"]*)"/;
const PLACES = [
  { file: "package.json", pattern: OWN_VERSION },
  { file: "deno.json", pattern: OWN_VERSION },
  { file: "src/cli/deno.json", pattern: OWN_VERSION },
  // The command uses the core's internals, so it needs the core of the same release.
  { file: "src/cli/deno.json", pattern: /"jsr:@testenv\/core@([^"]*)"/, what: "imports the core at" },
  { file: "src/cli/help.ts", pattern: /VERSION = "([^"]*)"/ },
];
const [tag] = process.argv.slice(2);

function refuse(message) {
  console.error(message);
  process.exitCode = 1;
}

// npm would refuse a prerelease only after JSR had taken it, and JSR takes nothing back.
if (!/^v\d+\.\d+\.\d+$/.test(tag)) refuse(`The tag ${tag} is not of the form v1.2.3. Prereleases are not published.`);

for (const { file, pattern, what = "has the version" } of PLACES) {
  const text = fs.readFileSync(file, "utf8");
  const version = pattern.exec(text)?.[1];
  if (`v${version}` !== tag) refuse(`${file} ${what} ${version}, but the tag is ${tag}.`);
}

// The formatter may break the line between any two words.
const readme = fs.readFileSync("README.md", "utf8").replace(/\s+/g, " ");
if (readme.includes("not on npm or JSR yet")) {
  refuse('README.md still says "not on npm or JSR yet". See "Releasing" in CONTRIBUTING.md.');
}
