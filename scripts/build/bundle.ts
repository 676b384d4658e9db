// Makes one file of an entry point and all that it imports.
import { build, type BuildOptions, type Plugin, transform } from "esbuild";
import path from "node:path";
import { dist, root, writeFile } from "./common.ts";
import { cut, type Cutout, requireSibling } from "./cut.ts";
import { cutoutForBun, setupForBun } from "./for_bun.ts";

type Runtime = "node" | "bun" | "deno";
type Format = "esm" | "cjs";

export interface Bundle {
  readonly entry: string;
  /** Its path in npm/dist. The ending says whether it is an ES module or CommonJS. */
  readonly file: string;
  /** With this, the code for the other runtimes is left out. */
  readonly runtime?: Runtime;
  /** Its top-level functions keep their names, for stack traces. That makes it a sixth larger. */
  readonly keepsNames?: boolean;
  /** What to cut out of it, into files beside it. For Bun they are in the folder bun/. */
  readonly cutouts?: readonly Cutout[];
  readonly options?: Pick<BuildOptions, "banner" | "define" | "mangleProps" | "plugins">;
}

const COMPACT = { minifySyntax: true, minifyWhitespace: true, target: "node20.16", logLevel: "warning" } as const;

function fixedRuntime(runtime: Runtime): Plugin {
  const constants = ["node", "bun", "deno"].map((each) => `IS_${each.toUpperCase()} = ${each === runtime}`);
  const contents = `export const ${constants.join(", ")};`;
  return {
    name: "runtime",
    setup: (plugin) => plugin.onLoad({ filter: /host[\\/]runtime\.ts$/ }, () => ({ contents })),
  };
}

/** Each pass drops only what the pass before has made unreachable, starting with the constants that it put in. */
async function dropUnreachable(code: string): Promise<string> {
  const result = await transform(code, { ...COMPACT, treeShaking: true });
  return result.code.length < code.length ? dropUnreachable(result.code) : code;
}

/** Lines are short, so that a stack trace can be followed. */
const SHORT_NAMES = { ...COMPACT, minifyIdentifiers: true, lineLimit: 80 } as const;

/** Top-level functions and classes keep their names. */
async function shortenLocalNames(code: string): Promise<string> {
  // esbuild renames nothing in a scope that calls eval.
  const keepTopLevelNames = 'eval("");';
  const result = await transform(`${code};${keepTopLevelNames}`, SHORT_NAMES);
  const shortened = result.code.replace(/[;,]?\s*\beval\(\s*""\s*\)[;,]?/, ";");
  if (shortened === result.code) throw new Error("Cannot take the call of eval out of the bundle.");
  return shortened;
}

async function shortenAllNames(code: string, format: Format): Promise<string> {
  const result = await transform(code, { ...SHORT_NAMES, format });
  return result.code;
}

/** The comment tells Bun that there is nothing to transpile. */
const FIRST_LINES = { esm: "// @bun\n", cjs: '"use strict";\n' };

function withFirstLine(code: string, format: Format): string {
  // A program's own first line has to stay there.
  return code.startsWith("#!") ? code : FIRST_LINES[format] + code;
}

function formatOf(file: string): Format {
  return file.endsWith(".mjs") ? "esm" : "cjs";
}

/** The bundle's code, with its names still. */
async function codeOf({ entry, file, runtime, options = {} }: Bundle): Promise<string> {
  const format = formatOf(file);
  const { outputFiles } = await build({
    ...COMPACT,
    ...options,
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    write: false,
    external: ["./*.cjs", "@jest/globals"],
    platform: "node",
    format,
    define: { ...options.define, ...format === "cjs" ? { "import.meta.require": "require" } : {} },
    plugins: [...options.plugins ?? [], ...runtime ? [fixedRuntime(runtime)] : []],
  });
  return dropUnreachable(outputFiles[0].text);
}

async function writeSetupForBun({ file, cutouts = [] }: Bundle, code: string): Promise<void> {
  const files = cut(code, cutouts, (name) => `import.meta.require("./bun/${name}.cjs")`);
  writeFile(path.join(dist, file), setupForBun(await shortenAllNames(files.main, "esm")));
  for (const [name, cutout] of files.cutouts) {
    writeFile(path.join(dist, `bun/${name}.cjs`), cutoutForBun(await shortenAllNames(cutout, "cjs")));
  }
}

async function writeShortened(file: string, code: string, keepsNames = false): Promise<void> {
  const format = formatOf(file);
  const shortened = keepsNames ? await shortenLocalNames(code) : await shortenAllNames(code, format);
  writeFile(path.join(dist, file), withFirstLine(shortened, format));
}

export async function writeBundle(bundle: Bundle): Promise<void> {
  const { file, runtime, keepsNames, cutouts } = bundle;
  const code = await codeOf(bundle);
  if (runtime === "bun") return writeSetupForBun(bundle, code);
  if (!cutouts) return writeShortened(file, code, keepsNames);

  const files = cut(code, cutouts, requireSibling);
  await writeShortened(file, files.main, keepsNames);
  for (const [name, cutout] of files.cutouts) await writeShortened(path.join(file, `../${name}.cjs`), cutout);
}

/** ES modules, by their names in npm/dist, that keep the code which they both need in shared.mjs. */
export async function writeSharingModules(entryPoints: Record<string, string>): Promise<void> {
  const { outputFiles } = await build({
    ...SHORT_NAMES,
    absWorkingDir: root,
    entryPoints,
    bundle: true,
    splitting: true,
    chunkNames: "shared",
    write: false,
    outdir: dist,
    outExtension: { ".js": ".mjs" },
    platform: "node",
    format: "esm",
  });
  for (const file of outputFiles) writeFile(file.path, withFirstLine(file.text, "esm"));
}
