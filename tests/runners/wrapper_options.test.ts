import { sees, under, versionsOf, vitestConfig } from "../support/runners.ts";

const CONFIGS = {
  "testenv.toml": 'A = "base"\n[profile.e2e]\nA = "e2e"\nB = "1"\n[profile.ci]\nA = "ci"',
  "other.toml": 'A = "other"',
};
const wiredWith = (options) => ({
  ...CONFIGS,
  ...vitestConfig({}, `testenv(${options})`),
  "jest.config.cjs":
    `module.exports = require("@testenv/core/jest").withTestenv({ transform: {}, testRegex: "test.cjs$" }, ${options});`,
});
const BOTH = ["vitest forks", "jest"];

under(versionsOf(...BOTH), "the option profile", {
  files: wiredWith('{ profile: "e2e" }'),
  tests: { a: sees({ A: "e2e" }) },
});

under(BOTH, "the option config", { files: wiredWith('{ config: "other.toml" }'), tests: { a: sees({ A: "other" }) } });

under(BOTH, "a variable wins over an option", {
  files: wiredWith('{ profile: "e2e" }'),
  env: { TESTENV_PROFILE: "ci" },
  tests: { a: sees({ A: "ci", B: null }) },
});

under(BOTH, "an unknown option is an error", {
  files: wiredWith('{ profil: "e2e" }'),
  tests: { a: sees({}) },
  fails: true,
  shows: [/no option "profil"\. Did you mean "profile"/],
});

under(BOTH, "each project has its own options", {
  files: {
    ...CONFIGS,
    "vitest.config.mjs": `import testenv from "@testenv/core/vitest";
const project = (name, options) => ({ plugins: [testenv(options)], test: { name, include: [name + ".test.mjs"] } });
export default { test: { projects: [project("a", { profile: "e2e" }), project("b"), project("c", { profile: "ci" })] } };`,
    "jest.config.cjs": `const { withTestenv } = require("@testenv/core/jest");
const project = (name, options) => withTestenv({ displayName: name, transform: {}, testRegex: name + ".test.cjs$" }, options);
module.exports = { projects: [project("a", { profile: "e2e" }), project("b"), project("c", { profile: "ci" })] };`,
  },
  tests: { a: sees({ A: "e2e", B: "1" }), b: sees({ A: "base", B: null }), c: sees({ A: "ci", B: null }) },
});

under(["jest"], "the outer of two wrappers has the last word", {
  files: {
    ...CONFIGS,
    "jest.config.cjs": `const { withTestenv } = require("@testenv/core/jest");
module.exports = withTestenv(withTestenv({ transform: {}, testRegex: "test.cjs$" }, { profile: "e2e" }), { profile: "ci" });`,
  },
  tests: { a: sees({ A: "ci", B: null }) },
});
