// A runtime reads some variables only as it starts, and a thread cannot set others for itself.
import type { Rules } from "../apply/state.ts";
import { builtin } from "../host/builtin.ts";
import { S3_CREDENTIALS } from "../host/bun_clients.ts";
import { type Changes, type Host, peek } from "../host/host.ts";
import { IS_BUN, IS_DENO } from "../host/runtime.ts";

const LOCALE = ["LC_ALL", "LC_MESSAGES", "LANG"];
const BY_NODE = "NODE_OPTIONS NODE_PATH NODE_ICU_DATA NODE_NO_WARNINGS NODE_PENDING_DEPRECATION NODE_USE_ENV_PROXY " +
  "NODE_USE_SYSTEM_CA NODE_PRESERVE_SYMLINKS NODE_DEBUG OPENSSL_CONF UV_THREADPOOL_SIZE";
const BY_DENO = "DENO_CERT DENO_TLS_CA_STORE DENO_V8_FLAGS";
const PROXY_VARIABLES = ["HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY", "http_proxy", "https_proxy", "no_proxy"];

/** Holds the id of a process, and then the variables that were set too late for it. */
const LATE_VARIABLE = "TESTENV_LATE";

/** The names and patterns that a runtime reads for itself, where no view sees it. */
export function readByRuntimes(): string[] {
  return [..."TZ NODE_* UV_* BUN_* DENO_* OPENSSL_* SSL_CERT_*".split(" "), ...PROXY_VARIABLES];
}

function readAtStart(host: Host): string[] {
  const names = ["NODE_EXTRA_CA_CERTS"];
  if (IS_DENO) names.push(...BY_DENO.split(" "));
  else if (IS_BUN) names.push("BUN_OPTIONS", "HOME");
  else names.push(...BY_NODE.split(" "));
  // Bun and Windows take no locale from the environment at any time.
  if (!IS_BUN && host.platform !== "win32") names.push(...LOCALE);
  if (host.isThread) names.push("TZ", "HOME");
  return names;
}

/** What the runtime's own clients keep from the start. It is worth a warning only if there was a value to keep. */
function readByClients({ env }: Host): string[] {
  if (IS_BUN) return S3_CREDENTIALS.filter((name) => env.get(name));
  const usesProxy = !IS_DENO && env.get("NODE_USE_ENV_PROXY") === "1";
  return usesProxy ? PROXY_VARIABLES : [];
}

function localeDiffers({ env }: Host): boolean {
  const wanted = LOCALE.map((name) => peek(env, name)).find(Boolean)?.replace(/[.@].*/, "").replace("_", "-");
  const tag = !wanted || wanted === "C" || wanted === "POSIX" ? "en-US" : wanted;
  return new Intl.NumberFormat(tag).resolvedOptions().locale !== new Intl.NumberFormat().resolvedOptions().locale;
}

function timeZoneDiffers({ env }: Host): boolean {
  const timeZone = env.get("TZ")?.replace(/^:/, "");
  // With no zone named, the machine's own is wanted, and a thread cannot tell which that is.
  if (!timeZone) return true;
  const year = new Date().getFullYear();
  const winterAndSummer = [new Date(Date.UTC(year, 0)), new Date(Date.UTC(year, 6))];
  return winterAndSummer.some((day) => day.toLocaleString("en-US") !== day.toLocaleString("en-US", { timeZone }));
}

export function homeVariable(host: Host): string {
  return host.platform === "win32" ? "USERPROFILE" : "HOME";
}

function homeDiffers(host: Host): boolean {
  const wanted = host.env.get(homeVariable(host));
  return wanted !== undefined && builtin("node:os").homedir() !== wanted;
}

function makesDifference(host: Host, name: string): boolean {
  try {
    if (LOCALE.includes(name)) return localeDiffers(host);
    if (name === "TZ") return timeZoneDiffers(host);
    if (name === "HOME") return homeDiffers(host);
    return true;
  } catch {
    // Intl does not know the name, but the system may.
    return true;
  }
}

/** The names among `changes` that come too late for this process, before they are written. */
export function lateAmong(host: Host, changes: Changes): string[] {
  const names = readAtStart(host).concat(readByClients(host));
  return names.filter((name) => changes.has(name) && changes.get(name) !== host.env.get(name));
}

/** The variables that the setups of this process have set too late for it. */
export function lateNames(host: Host): string[] {
  const [pid, ...names] = peek(host.env, LATE_VARIABLE)?.split(" ") ?? [];
  return Number(pid) === host.pid ? names : [];
}

/** Gives `changes`, with one more that records which of them come too late for this process. */
export function recordLateNames(host: Host, changes: Changes, { unsets }: Rules): Changes {
  // That `inherit` dropped what the machine needed to start is no reason to say so in every run.
  const isAskedFor = (name: string): boolean =>
    changes.get(name) !== undefined || name === "TZ" || unsets.includes(name) || S3_CREDENTIALS.includes(name);
  const late = lateAmong(host, changes).filter(isAskedFor);
  if (late.length === 0) return changes;
  const all = new Set([...lateNames(host), ...late]);
  return new Map([...changes, [LATE_VARIABLE, [host.pid, ...all].join(" ")]]);
}

/** Once they are written, gives a warning for each of the `late` names whose value has had no effect. */
export function lateWarnings(host: Host, late: string[], wayOut: string): string[] {
  return late.filter((name) => makesDifference(host, name)).map((name) => {
    if (S3_CREDENTIALS.includes(name)) {
      return `new Bun.S3Client() and s3:// addresses still have the ${name} that Bun started with. ${wayOut}`;
    }
    const cause = host.isThread && (name === "TZ" || name === "HOME")
      ? "a thread keeps the value that its process has"
      : "the runtime reads it only as it starts";
    return `${name} was set too late to have its effect: ${cause}. ${wayOut}`;
  });
}
