// Builds npm/dist: a bundle for each entry point and module system, and the declarations.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { build, type BuildOptions, stop } from "esbuild";
import denoConfig from "../deno.json" with { type: "json" };

const root = path.join(import.meta.dirname!, "..");
const dist = path.join(root, "npm/dist");
const entryPoints = Object.fromEntries(
  Object.entries(denoConfig.exports).map(([name, source]) => [name === "." ? "mod" : name.slice(2), source]),
);

const common: BuildOptions = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,
  // Names and lines stay, so that a stack trace can be followed.
  minifySyntax: true,
  platform: "node",
  target: "node20.16",
  logLevel: "warning",
};
const commonJs: BuildOptions = {
  ...common,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.require": "require" },
};

const esModule: BuildOptions = { ...common, format: "esm", outExtension: { ".js": ".mjs" } };

async function buildBundles(): Promise<void> {
  const { mod, settings, internal, setup, vitest, jest } = entryPoints;
  await build({ ...esModule, entryPoints: { mod, settings, internal }, splitting: true, chunkNames: "shared-[hash]" });
  await build({ ...esModule, entryPoints: { vitest, jest, "setup.deno": setup } });
  await build({ ...esModule, entryPoints: { "settings.portable": "npm/settings_portable.ts" } });
  // Tells Bun that there is nothing to transpile.
  await build({ ...esModule, entryPoints: { "setup.bun": setup }, banner: { js: "// @bun" } });
  await build({ ...commonJs, entryPoints: { mod, settings, internal, setup_body: setup } });
  const body = '"./setup_body.cjs"', requireFrom = 'process.getBuiltinModule("node:module").createRequire';
  const loader = (otherwise: string): BuildOptions => ({
    entryPoints: ["npm/setup.ts"],
    footer: {
      js: `function requireBody() {\n  return typeof require === "function" ? require(${body}) : ${otherwise};\n}`,
    },
  });
  await build({ ...commonJs, ...loader("{}"), define: { ...commonJs.define, "import.meta.dirname": "__dirname" } });
  await build({ ...esModule, ...loader(`${requireFrom}(import.meta.url)(${body})`) });
  const withUrl: BuildOptions = {
    ...commonJs,
    define: { ...commonJs.define, "import.meta.url": "moduleUrl" },
    banner: { js: '"use strict";const moduleUrl=require("node:url").pathToFileURL(__filename).href;' },
  };
  await build({ ...withUrl, entryPoints: { jest } });
  // Vite turns the config of a CommonJS project into CommonJS. Its default import is the whole of module.exports.
  const footer = { js: "module.exports=Object.assign(module.exports.default,{default:module.exports.default});" };
  await build({ ...withUrl, entryPoints: { vitest }, footer });
  const alias = { "@testenv/core": "./mod.ts", "@testenv/core/internal": "./internal.ts" };
  await build({ ...commonJs, entryPoints: { bin: "npm/bin.ts" }, alias });
}

/**
 * TypeScript reads a declaration as CommonJS or as a module by the nearest package.json, so there is a tree for each.
 */
function buildDeclarations(): void {
  const esm = path.join(dist, "types/esm"), cjs = path.join(dist, "types/cjs");
  const flags =
    "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --target esnext --module nodenext --rootDir .";
  const tsc = path.join(root, "node_modules/typescript/bin/tsc");
  execFileSync("node", [tsc, ...flags.split(" "), "--outDir", esm, ...Object.values(entryPoints)], {
    cwd: root,
    stdio: "inherit",
  });

  const pending = Object.values(entryPoints).map((source) => path.join(esm, source.replace(/\.ts$/, ".d.ts")));
  const reached = new Map<string, string>();
  for (const file of pending) {
    if (reached.has(file)) continue;
    const text = fs.readFileSync(file, "utf8").replace(/(from |import )"(\.[^"]*)\.ts"/g, (_, keyword, target) => {
      pending.push(path.join(path.dirname(file), `${target}.d.ts`));
      return `${keyword}"${target}.js"`;
    });
    reached.set(file, /\bDisposable\b/.test(text) ? `/// <reference lib="esnext.disposable" />\n${text}` : text);
  }
  fs.rmSync(esm, { recursive: true });
  for (const [file, text] of reached) {
    for (const copy of [file, path.join(cjs, path.relative(esm, file))]) {
      fs.mkdirSync(path.dirname(copy), { recursive: true });
      fs.writeFileSync(copy, text);
    }
  }
  const plugin = 'typeof import("./src/runners/vitest/plugin.js").default';
  fs.writeFileSync(
    path.join(cjs, "vitest.d.ts"),
    `declare const testenv: ${plugin} & { default: ${plugin} };\nexport = testenv;\n`,
  );
  fs.writeFileSync(path.join(cjs, "package.json"), '{ "type": "commonjs" }\n');
}

try {
  fs.rmSync(dist, { recursive: true, force: true });
  await buildBundles();
  buildDeclarations();
} catch (error) {
  console.error(error);
  process.exitCode = 1;
} finally {
  await stop();
}
