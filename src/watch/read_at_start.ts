// A runtime reads some variables only as it starts, and a thread cannot set others for itself.
import { TestEnvError } from "../base/error.ts";
import { builtin, realProcess, syncExports } from "../host/builtin.ts";
import { type Changes, type Host, peek } from "../host/host.ts";
import type { Note, Rules } from "../once/note.ts";
import { RunFolder } from "../once/run_folder.ts";

const LOCALE = ["LC_ALL", "LC_MESSAGES", "LANG"];
const BY_NODE = "NODE_OPTIONS NODE_PATH NODE_ICU_DATA NODE_NO_WARNINGS NODE_PENDING_DEPRECATION NODE_USE_ENV_PROXY " +
  "NODE_USE_SYSTEM_CA NODE_PRESERVE_SYMLINKS NODE_DEBUG OPENSSL_CONF UV_THREADPOOL_SIZE";
const BY_DENO = "DENO_CERT DENO_TLS_CA_STORE DENO_V8_FLAGS";

/** Holds the id of a process, and then the variables that were set too late for it. */
const LATE_VARIABLE = "TESTENV_LATE";

/** The names and patterns that a runtime reads for itself, where no view sees it. */
export function readByRuntimes(): string[] {
  return "TZ NODE_* UV_* BUN_* DENO_* OPENSSL_* SSL_CERT_* HTTP_PROXY HTTPS_PROXY NO_PROXY http_proxy https_proxy no_proxy"
    .split(" ");
}

function readAtStart(host: Host): string[] {
  const own = "Deno" in globalThis ? BY_DENO : "Bun" in globalThis ? "BUN_OPTIONS HOME" : BY_NODE;
  // Bun and Windows take no locale from the environment at any time.
  const locale = "Bun" in globalThis || host.platform === "win32" ? [] : LOCALE;
  return ["NODE_EXTRA_CA_CERTS", ...own.split(" "), ...locale, ...host.isThread ? ["TZ", "HOME"] : []];
}

function localeDiffers({ env }: Host): boolean {
  const wanted = LOCALE.map((name) => peek(env, name)).find(Boolean)?.replace(/[.@].*/, "").replace("_", "-");
  const tag = !wanted || wanted === "C" || wanted === "POSIX" ? "en-US" : wanted;
  return new Intl.NumberFormat(tag).resolvedOptions().locale !== new Intl.NumberFormat().resolvedOptions().locale;
}

function timeZoneDiffers({ env }: Host): boolean {
  const timeZone = env.get("TZ")?.replace(/^:/, "");
  // With no zone named, the machine's own is wanted, and a thread cannot tell which that is.
  return !timeZone ||
    [0, 6].map((month) => new Date(Date.UTC(new Date().getFullYear(), month))).some((day) =>
      day.toLocaleString("en-US") !== day.toLocaleString("en-US", { timeZone })
    );
}

const homeVariable = (host: Host): string => host.platform === "win32" ? "USERPROFILE" : "HOME";

function homeDiffers(host: Host): boolean {
  const wanted = host.env.get(homeVariable(host));
  return wanted !== undefined && builtin("node:os").homedir() !== wanted;
}

/**
 * With `temp_dir` on `HOME`, `os.homedir()` must never be the real home. Where it gives another worker's folder, which
 * the process started with, it is made to follow the variable. Where it would give the real one, this throws.
 */
export function requireThrowawayHome(host: Host, { rules, run }: Note): void {
  const entry = rules.tempDirs.find(({ name }) => name === "HOME"), os = entry && builtin("node:os");
  if (!os) return;
  if (!os.homedir().startsWith(new RunFolder(host, run).path)) {
    const cause = host.isThread ? "a thread has the home of its process" : "Bun reads it only as it starts";
    throw new TestEnvError(
      `Cannot keep tests from the real home folder: ${cause}. Put \`testenv --\` before the command.`,
      entry.origin,
    );
  }
  const started = os.homedir();
  Object.assign(os, { homedir: () => realProcess().env[homeVariable(host)] ?? started });
  syncExports();
}

function makesDifference(host: Host, name: string): boolean {
  try {
    if (LOCALE.includes(name)) return localeDiffers(host);
    return name === "TZ" ? timeZoneDiffers(host) : name !== "HOME" || homeDiffers(host);
  } catch {
    // Intl does not know the name, but the system may.
    return true;
  }
}

/** The names among `changes` that come too late for this process, before they are written. */
export function lateAmong(host: Host, changes: Changes): string[] {
  return readAtStart(host).filter((name) => changes.has(name) && changes.get(name) !== host.env.get(name));
}

/** Gives what the setups of this process set too late, and adds to `changes` what tells the next one. */
export function trackLate(host: Host, changes: Map<string, string | undefined>, { unsets }: Rules): string[] {
  const [pid, ...earlier] = peek(host.env, LATE_VARIABLE)?.split(" ") ?? [];
  // That `inherit` dropped what the machine needed to start is no reason to say so in every run.
  const late = lateAmong(host, changes).filter((name) =>
    changes.get(name) !== undefined || name === "TZ" || unsets.includes(name)
  );
  const all = [...new Set([...Number(pid) === host.pid ? earlier : [], ...late])];
  if (late.length > 0) changes.set(LATE_VARIABLE, [host.pid, ...all].join(" "));
  return all;
}

/** Once they are written, gives a warning for each of the `late` names whose value has had no effect. */
export function lateWarnings(host: Host, late: string[], wayOut: string): string[] {
  return late.filter((name) => makesDifference(host, name)).map((name) => {
    const cause = host.isThread && (name === "TZ" || name === "HOME")
      ? "a thread has that of its process"
      : "the runtime reads it only as it starts";
    return `${name} was set too late to have its effect: ${cause}. ${wayOut}`;
  });
}
