// Fails unless every place that has the version agrees with a tag such as v1.2.3. It runs before anything is installed.
import fs from "node:fs";
import process from "node:process";

const PLACES = ["package.json", "deno.json", "src/cli/deno.json", "src/cli/help.ts"];
const [tag] = process.argv.slice(2);

for (const file of PLACES) {
  const version = /(?:"version":|VERSION =) "([^"]*)"/.exec(fs.readFileSync(file, "utf8"))?.[1];
  if (`v${version}` === tag) continue;
  console.error(`${file} has the version ${version}, but the tag is ${tag}.`);
  process.exitCode = 1;
}
