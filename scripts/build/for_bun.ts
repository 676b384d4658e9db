// The forms in which Bun starts a bundle most quickly. The first line of each tells Bun that there is nothing to transpile.

/** A cutout of the setup, in the form in which Bun's own bundler writes CommonJS. */
export function cutoutForBun(code: string): string {
  const parameters = "exports, require, module, __filename, __dirname";
  return `// @bun @bun-cjs\n(function(${parameters}) {"use strict";${code}})\n`;
}

/**
 * With --isolate, Bun links the setup again for each test file, at a cost for each name at its top level. Inside a
 * function, the same names cost far less.
 */
export function setupForBun(code: string): string {
  const exported = /export\s*\{\s*(?<name>[\w$]+)\s+as\s+mochaHooks\s*\};\s*$/.exec(code);
  if (!exported) throw new Error("Cannot find the export of the setup's bundle.");
  const run = `(()=>{${code.slice(0, exported.index)};return ${exported.groups!.name}})()`;
  // Only a user's bundler gives this file a `require`. It could not follow the cutouts for Bun, so it gets Node's.
  return `// @bun\nexport const mochaHooks=typeof require==="function"?require("./setup.cjs").mochaHooks:${run};\n`;
}
