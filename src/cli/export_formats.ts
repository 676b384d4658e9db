import { type Action, TestEnvError } from "@testenv/core";
import { dotenvValue, quote } from "@testenv/core/internal";

export const FORMAT_NAMES = ["dotenv", "json", "sh", "powershell", "github"] as const;
export type FormatName = typeof FORMAT_NAMES[number];

interface LineFormat {
  /** The names that it can hold. */
  readonly names: RegExp;
  set(name: string, value: string): string;
  /** A format without this cannot say that a name is unset. */
  unset?(name: string): string;
}

function githubLines(name: string, value: string): string {
  if (!/[\r\n]/.test(value)) return `${name}=${value}`;
  let count = 0;
  while (value.includes(`TESTENV_EOF_${count}`)) count++;
  return `${name}<<TESTENV_EOF_${count}\n${value}\nTESTENV_EOF_${count}`;
}

const LINE_FORMATS: Record<Exclude<FormatName, "json">, LineFormat> = {
  dotenv: { names: /^[\p{L}\p{N}_.:()-]+$/u, set: (name, value) => `${name}=${dotenvValue(value)}` },
  sh: {
    names: /^[A-Za-z_]\w*$/,
    set: (name, value) => `export ${name}='${value.replaceAll("'", "'\\''")}'`,
    unset: (name) => `unset ${name}`,
  },
  powershell: {
    names: /^[\w.()-]+$/,
    // PowerShell takes curly quotes for straight ones.
    set: (name, value) => `${powershellVariable(name)} = '${value.replace(/['\u2018-\u201b]/g, "$&$&")}'`,
    unset: (name) => `${powershellVariable(name)} = $null`,
  },
  github: { names: /^[\w.-]+$/, set: githubLines },
};

function powershellVariable(name: string): string {
  return /^\w+$/.test(name) ? `$env:${name}` : `\${env:${name}}`;
}

/**
 * Writes what the actions set and unset, with real values. A variable that is only kept is not the config's to export.
 */
export function formatExport(actions: readonly Action[], formatName: FormatName): string {
  const finals = new Map(actions.filter(({ type }) => type !== "skip").map((action) => [action.name, action]));
  if (formatName === "json") {
    return `${
      JSON.stringify(Object.fromEntries(Array.from(finals, ([name, { value }]) => [name, value ?? null])), null, 2)
    }\n`;
  }
  const format = LINE_FORMATS[formatName];
  let text = "";
  for (const { name, value, origin } of finals.values()) {
    if (value === undefined && !format.unset) continue;
    if (!format.names.test(name)) {
      throw new TestEnvError(
        `Cannot export ${
          quote(name)
        }: the ${formatName} format cannot hold that name. Rename it, or use --format json.`,
        origin,
      );
    }
    text += `${value === undefined ? format.unset!(name) : format.set(name, value)}\n`;
  }
  return text;
}
