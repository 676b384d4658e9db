// Vite turns the config of a CommonJS project into CommonJS. Its default import is then the whole of module.exports.
import testenv from "../src/runners/vitest/plugin.ts";

declare const module: { exports: object };

module.exports = Object.assign(testenv, { default: testenv });
