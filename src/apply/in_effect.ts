// Asks the runtime whether it has the locale, the time zone and the home folder that the environment names.
import { builtin } from "../host/builtin.ts";
import { type Host, peek } from "../host/host.ts";

/** The first of these that is set names the locale. */
export const LOCALE_VARIABLES: readonly string[] = ["LC_ALL", "LC_MESSAGES", "LANG"];

/** Two zones that agree today may differ on a date that a test uses. */
const YEARS = { first: 1970, last: 2037 };

export function homeVariable(host: Host): string {
  return host.platform === "win32" ? "USERPROFILE" : "HOME";
}

export function hasLocale({ env }: Host): boolean {
  const named = LOCALE_VARIABLES.map((name) => peek(env, name)).find(Boolean)?.replace(/[.@].*/, "").replace("_", "-");
  const tag = !named || named === "C" || named === "POSIX" ? "en-US" : named;
  try {
    return new Intl.NumberFormat(tag).resolvedOptions().locale === new Intl.NumberFormat().resolvedOptions().locale;
  } catch {
    // Intl does not know the name, but the system may.
    return false;
  }
}

/** The zone of a process that has no `TZ`. It throws where the system does not show that. */
function zoneOfMachine(): string {
  return builtin("node:fs").realpathSync("/etc/localtime").replace(/.*\/zoneinfo[^/]*\//, "");
}

function isClockIn(timeZone: string): boolean {
  const parts = { day: "numeric", hour: "numeric", minute: "numeric" } as const;
  const actual = new Intl.DateTimeFormat("en-US", parts);
  const wanted = new Intl.DateTimeFormat("en-US", { ...parts, timeZone });
  for (let year = YEARS.first; year <= YEARS.last; year++) {
    const winterAndSummer = [Date.UTC(year, 0), Date.UTC(year, 6)];
    if (winterAndSummer.some((time) => actual.format(time) !== wanted.format(time))) return false;
  }
  return true;
}

export function hasTimeZone({ env }: Host): boolean {
  const named = env.get("TZ")?.replace(/^:/, "");
  try {
    return isClockIn(named === undefined ? zoneOfMachine() : named || "UTC");
  } catch {
    // The zone has no name that Intl knows.
    return false;
  }
}

export function hasHome(host: Host): boolean {
  const named = host.env.get(homeVariable(host));
  try {
    return !named || builtin("node:os").homedir() === named;
  } catch {
    // Deno does not allow the question, so no test gets a wrong answer.
    return true;
  }
}
