// Installs the packed package as a user would, beside the real runners. The tests and the benchmark share this.
import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";

export const WINDOWS: boolean = process.platform === "win32";
export const checkout: string = path.resolve(import.meta.dirname!, "..");
const tools = (set: string, ...rest: string[]): string =>
  path.join(checkout, "tests/tools", set, "node_modules", ...rest);

export const bins = {
  bun: path.join(checkout, "node_modules/.bin/bun"),
  deno: path.join(checkout, "node_modules/.bin/deno"),
  newestNode: tools("newest", WINDOWS ? "node/bin/node.exe" : ".bin/node"),
};

const ALL_SETS = ["oldest", "current", "newest"];
const BINS = ["jasmine", "jest", "vitest", "dotenvx", "ava", "playwright", "turbo"];

export function npm(cwd: string, ...args: string[]): void {
  // On Windows it is npm.cmd, which only a shell can start.
  if (WINDOWS) execSync(`npm ${args.map((arg) => `"${arg}"`).join(" ")}`, { cwd, stdio: "pipe" });
  else execFileSync("npm", args, { cwd, stdio: "pipe" });
}

/** On Windows a junction needs no privilege. Other systems ignore the type. */
const linkFolder = (target: string, link: string): void => fs.symlinkSync(target, link, "junction");

/** npm's launchers for Windows look for their program beside themselves, so a link to one would not work. */
function linkCommand(target: string, link: string, runtime = ""): void {
  if (!WINDOWS) return fs.symlinkSync(target, link);
  fs.writeFileSync(link, `#!/bin/sh\nexec ${runtime} "${target.replaceAll("\\", "/")}" "$@"\n`);
  fs.writeFileSync(`${link}.cmd`, runtime ? `@${runtime} "${target}" %*\r\n` : `@"${target}.cmd" %*\r\n`);
}

/** Links what one set of tools has into `modules`, where that has nothing of the name yet. */
function linkTools(set: string, modules: string, names: string[]): void {
  for (const name of names.filter((each) => fs.existsSync(tools(set, each)))) {
    const link = name.startsWith(".bin/") ? linkCommand : linkFolder;
    if (!fs.existsSync(path.join(modules, name))) link(tools(set, name), path.join(modules, name));
  }
}

/** Mocha imports --require from where it lies itself, so it must be a copy beside the package. */
function copyMocha(set: string, copy: string): void {
  fs.cpSync(tools(set, "mocha"), copy, { recursive: true });
  fs.mkdirSync(path.join(copy, "node_modules"), { recursive: true });
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(copy, "package.json"), "utf8"));
  linkTools(set, path.join(copy, "node_modules"), Object.keys(dependencies));
}

/** A link to the checkout has Deno fetch its npm dependencies. A test's bare environment may lack the settings for that. */
function fillDenosCache(home: string): void {
  const folder = path.join(home, "linked");
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, "deno.json"), JSON.stringify({ links: [checkout] }));
  execSync(`"${bins.deno}" run --quiet --allow-all jsr:@testenv/cli --version`, { cwd: folder, stdio: "pipe" });
}

/**
 * Packs the checkout into a new temporary folder, and gives that. It has a folder for each of `sets`, with the
 * package installed and that set of tools beside it. What a set lacks comes from `current`.
 */
export function installPacked(sets: string[] = ALL_SETS): string {
  // The native one also spells out a short name of Windows, such as RUNNER~1.
  const home = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), "testenv-")));
  npm(checkout, "pack", "--pack-destination", home);
  fs.renameSync(path.join(home, fs.readdirSync(home)[0]), path.join(home, "package.tgz"));
  fillDenosCache(home);
  linkFolder(tools("current"), path.join(home, "node_modules"));
  for (const set of sets) {
    const folder = path.join(home, set);
    const modules = path.join(folder, "node_modules");
    fs.mkdirSync(folder);
    fs.writeFileSync(path.join(folder, "package.json"), '{ "type": "module" }');
    npm(folder, "install", "--offline", "--no-audit", "--no-fund", "../package.tgz");
    copyMocha(set === "oldest" ? set : "current", path.join(modules, "mocha"));
    linkCommand(path.join(modules, "mocha/bin/mocha.js"), path.join(modules, ".bin/mocha"), "node");
    if (set !== "current") {
      const packages = fs.readdirSync(tools(set)).filter((name) => !name.startsWith("."));
      linkTools(set, modules, packages);
    }
    linkTools("current", modules, BINS);
    const commands = [...BINS, "node", "bun", "deno"].map((name) => `.bin/${name}`);
    linkTools(set, modules, commands);
    linkTools("current", modules, commands);
    for (const name of ["zod", "valibot", "@valibot", "arktype", "hono", "@types"]) {
      fs.rmSync(path.join(modules, name), { force: true });
      linkFolder(path.join(checkout, "node_modules", name), path.join(modules, name));
    }
  }
  return home;
}
