// Builds npm/dist: the code as ES modules and as CommonJS, and the declarations.
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { stop } from "esbuild";
import { buildBundles } from "./build/bundles.ts";
import { dist } from "./build/common.ts";
import { buildDeclarations } from "./build/declarations.ts";
import { writeLicenses } from "./build/licenses.ts";

try {
  fs.rmSync(dist, { recursive: true, force: true });
  const metafiles = await buildBundles();
  fs.chmodSync(path.join(dist, "bin.cjs"), 0o755);
  writeLicenses(metafiles);
  buildDeclarations();
} catch (error) {
  console.error(error);
  process.exitCode = 1;
} finally {
  await stop();
}
