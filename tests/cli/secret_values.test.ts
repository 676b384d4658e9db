import assert from "node:assert/strict";
import { test } from "node:test";
import { planFor } from "../../src/api/plan.ts";
import { secretsToRedact } from "../../src/cli/secret_values.ts";
import { memoryHost } from "../support/memory_host.ts";

test("--redact masks a marked secret from four characters, and any other from eight", () => {
  const config = 'PIN = { value = "4711", secret = true }\n"OWN_*" = { secret = true }\nAPI_KEY = "7-chars"';
  const env = { PIN: "0815", OWN_A: "abcd", OWN_B: "abc", A_TOKEN: "1234567", B_TOKEN: "12345678" };
  const plan = planFor(memoryHost({ "testenv.toml": config }, { env }), {});
  assert.deepEqual(secretsToRedact(plan, env).sort(), ["0815", "12345678", "4711", "abcd"]);
});
