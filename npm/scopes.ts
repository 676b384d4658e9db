// The exports that work inside a test. The setup has no use for their code.
export { isolateEnv } from "../src/watch/isolate_env.ts";
export { stubEnv } from "../src/watch/stub_env.ts";
export { withEnv } from "../src/watch/with_env.ts";
