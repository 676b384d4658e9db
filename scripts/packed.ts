// Installs the packed package as a user would, beside the real runners. The tests and the benchmark share this.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const checkout: string = path.resolve(import.meta.dirname!, "..");
const tools = (set: string, ...rest: string[]): string =>
  path.join(checkout, "tests/tools", set, "node_modules", ...rest);

export const bins = {
  bun: path.join(checkout, "node_modules/.bin/bun"),
  deno: path.join(checkout, "node_modules/.bin/deno"),
  newestNode: tools("newest", ".bin/node"),
};

const SETS = ["oldest", "current", "newest"];
const BINS = ["jest", "vitest", "dotenvx", "ava", "playwright"];

/** Links what one set of tools has into `modules`, where that has nothing of the name yet. */
function linkTools(set: string, modules: string, names: string[]): void {
  for (const name of names.filter((each) => fs.existsSync(tools(set, each)))) {
    if (!fs.existsSync(path.join(modules, name))) fs.symlinkSync(tools(set, name), path.join(modules, name));
  }
}

/**
 * Packs the checkout into a new temporary folder, and gives that. Its `oldest`, `current` and `newest` folders each
 * have the package installed, and one set of tools beside it. What a set lacks comes from `current`.
 */
export function installPacked(): string {
  const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "testenv-")));
  const npm = (cwd: string, ...args: string[]): unknown => execFileSync("npm", args, { cwd, stdio: "pipe" });
  npm(checkout, "pack", "--pack-destination", home);
  fs.renameSync(path.join(home, fs.readdirSync(home)[0]), path.join(home, "package.tgz"));
  fs.symlinkSync(tools("current"), path.join(home, "node_modules"));
  for (const set of SETS) {
    const folder = path.join(home, set), modules = path.join(folder, "node_modules");
    fs.mkdirSync(folder);
    fs.writeFileSync(path.join(folder, "package.json"), '{ "type": "module" }');
    npm(folder, "install", "--offline", "--no-audit", "--no-fund", "../package.tgz");
    // Mocha imports --require from where it lies itself, so it must be a copy beside the package.
    fs.cpSync(tools(set === "oldest" ? set : "current", "mocha"), path.join(modules, "mocha"), { recursive: true });
    fs.symlinkSync(path.join(modules, "mocha/bin/mocha.js"), path.join(modules, ".bin/mocha"));
    linkTools(set, modules, set === "current" ? [] : fs.readdirSync(tools(set)).filter((name) => name[0] !== "."));
    linkTools("current", modules, BINS);
    for (const from of [set, "current"]) {
      linkTools(
        from,
        modules,
        [...BINS, "node", "bun", "deno"].map((name) => `.bin/${name}`),
      );
    }
    for (const name of ["zod", "valibot", "@valibot", "arktype", "hono", "@types"]) {
      fs.rmSync(path.join(modules, name), { force: true });
      fs.symlinkSync(path.join(checkout, "node_modules", name), path.join(modules, name));
    }
  }
  return home;
}
