// Makes one file of an entry point and all that it imports.
import { build, type BuildOptions, type Plugin, transform } from "esbuild";
import path from "node:path";
import { dist, root, writeFile } from "./common.ts";

type Runtime = "node" | "bun" | "deno";

export interface Bundle {
  readonly entry: string;
  /** Its path in npm/dist. The ending says whether it is an ES module or CommonJS. */
  readonly file: string;
  /** With this, the code for the other runtimes is left out. */
  readonly runtime?: Runtime;
  /** Its top-level functions lose their names too, which makes it smaller. */
  readonly hasShortNames?: boolean;
  readonly options?: Pick<BuildOptions, "banner" | "define" | "external" | "mangleProps" | "plugins">;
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

async function shortenAllNames(code: string, format: "esm" | "cjs"): Promise<string> {
  const result = await transform(code, { ...SHORT_NAMES, format });
  return result.code;
}

/**
 * With --isolate, Bun links a module again for each test file, at a cost for each name at its top level. Inside a
 * function, the same names cost far less.
 */
function insideFunction(code: string): string {
  const exported = /export\s*\{([\w,\s]+)\};\s*$/.exec(code);
  if (!exported || /\sas\s/.test(exported[1])) throw new Error("Cannot find the plain list of the bundle's exports.");
  const names = `{${exported[1]}}`;
  return `export const ${names}=(()=>{${code.slice(0, exported.index)};return${names}})();\n`;
}

/** The comment tells Bun that there is nothing to transpile. */
const FIRST_LINES = { esm: "// @bun\n", cjs: '"use strict";\n' };

export async function writeBundle({ entry, file, runtime, hasShortNames, options = {} }: Bundle): Promise<void> {
  const format = file.endsWith(".mjs") ? "esm" : "cjs";
  const { outputFiles } = await build({
    ...COMPACT,
    ...options,
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: "node",
    format,
    define: { ...options.define, ...format === "cjs" ? { "import.meta.require": "require" } : {} },
    plugins: [...options.plugins ?? [], ...runtime ? [fixedRuntime(runtime)] : []],
  });
  const reachable = await dropUnreachable(outputFiles[0].text);
  const shortened = hasShortNames ? await shortenAllNames(reachable, format) : await shortenLocalNames(reachable);
  const code = runtime === "bun" ? insideFunction(shortened) : shortened;
  // A program's own first line has to stay there.
  const isProgram = code.startsWith("#!");
  writeFile(path.join(dist, file), isProgram ? code : FIRST_LINES[format] + code);
}
