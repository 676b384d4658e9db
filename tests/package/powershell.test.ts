import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import fc from "fast-check";
import { value } from "../support/arbitraries.ts";
import { project } from "../support/project.ts";

const pwsh = process.env.PWSH ?? "pwsh";
const skip = spawnSync(pwsh, ["-Version"]).error && "PowerShell is not installed";

test("any values come back from --format powershell through PowerShell, under an old code page", { skip }, async () => {
  const texts = [
    "one\r\ntwo\r",
    "grüße 🙂",
    "‘it’s’ '$(exit 1)' `n",
    "\n",
    ...fc.sample(value, { seed: 21, numRuns: 200 }),
  ];
  const values = Object.fromEntries(texts.filter(Boolean).map((text, index) => [`V${index}`, text]));
  const made = project({
    "values.json": JSON.stringify({ ...values, GONE: null }),
    "run.ps1": `$ErrorActionPreference = "Stop"
[Console]::OutputEncoding = [Text.Encoding]::GetEncoding(437)
testenv export --config values.json --format powershell | Out-String | Invoke-Expression
node -e "require('fs').writeFileSync('seen.record', JSON.stringify(process.env))"`,
  });
  const env = { GONE: "1", POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };
  await made.ok(`'${pwsh}' -NoProfile -File run.ps1`, { env });
  const { seen } = made.records();
  assert.deepEqual(Object.fromEntries(Object.entries(seen).filter(([name]) => /^(V\d+|GONE)$/.test(name))), values);
});
