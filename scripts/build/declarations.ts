import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import denoConfig from "../../deno.json" with { type: "json" };
import { dist, root, writeFile } from "./common.ts";

const PLUGIN = "src/runners/vitest/plugin";

/** Of all that tsc wrote into `folder`, the text of the files that the entry points reach, by their paths. */
function reachedFrom(folder: string, sources: string[]): Map<string, string> {
  const pending = sources.map((source) => path.join(folder, source.replace(/\.ts$/, ".d.ts")));
  const reached = new Map<string, string>();
  for (const file of pending) {
    if (reached.has(file)) continue;
    const text = fs.readFileSync(file, "utf8").replace(/(from |import )"(\.[^"]*)\.ts"/g, (_, keyword, target) => {
      pending.push(path.join(path.dirname(file), `${target}.d.ts`));
      return `${keyword}"${target}.js"`;
    });
    reached.set(file, /\bDisposable\b/.test(text) ? `/// <reference lib="esnext.disposable" />\n${text}` : text);
  }
  return reached;
}

/**
 * TypeScript reads a declaration as CommonJS or as a module by the nearest package.json. The declarations are CommonJS,
 * and each entry point has a module beside them that passes them on.
 */
export function buildDeclarations(): void {
  const folder = path.join(dist, "types/cjs");
  const sources = Object.values(denoConfig.exports);
  const flags =
    "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --target esnext --module nodenext --rootDir .";
  const tsc = path.join(root, "node_modules/typescript/bin/tsc");
  execFileSync("node", [tsc, ...flags.split(" "), "--outDir", folder, ...sources], { cwd: root, stdio: "inherit" });

  const reached = reachedFrom(folder, sources.filter((source) => source !== "./internal.ts"));
  fs.rmSync(folder, { recursive: true });
  for (const [file, text] of reached) writeFile(file, text);
  writeFile(
    path.join(folder, "internal.d.ts"),
    "// This is only for the command, so it declares nothing.\nexport {};\n",
  );
  writeFile(path.join(folder, "package.json"), '{ "type": "commonjs" }\n');
  const plugin = `typeof import("./${PLUGIN}.js").default`;
  writeFile(
    path.join(folder, "vitest.d.ts"),
    `declare const testenv: ${plugin} & { default: ${plugin} };\nexport = testenv;\n`,
  );

  for (const source of sources) {
    const stem = source.slice("./".length, -".ts".length);
    const cjs = `${"../".repeat(stem.split("/").length)}cjs`;
    // A module cannot pass on the default export of CommonJS, so the plugin's declaration is copied.
    const text = stem === PLUGIN
      ? reached.get(path.join(folder, `${stem}.d.ts`))!.replaceAll('from "../', `from "${cjs}/src/runners/`)
      : `export * from "${cjs}/${stem}.js";\n`;
    writeFile(path.join(dist, `types/esm/${stem}.d.ts`), text);
  }
}
