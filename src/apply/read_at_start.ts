// A runtime reads some variables only as it starts, and a thread cannot set others for itself.
import { checksum } from "../base/checksum.ts";
import { TestEnvError } from "../base/error.ts";
import { listNames } from "../base/text.ts";
import { type Changes, type Host, peek } from "../host/host.ts";
import { bunFollowsProxy, PROXY_SWITCH, PROXY_VARIABLES, proxyIn } from "../host/proxy.ts";
import { IS_BUN, IS_DENO } from "../host/runtime.ts";
import { unreadableVariable } from "../run/run.ts";
import { hasHome, hasLocale, hasTimeZone, homeVariable, LOCALE_VARIABLES } from "./in_effect.ts";
import type { Rules } from "./state.ts";

// These change what a program does, in ways that cannot be checked. Those that only tune the runtime are not here.
const BY_NODE = "NODE_OPTIONS NODE_PATH NODE_ICU_DATA NODE_USE_SYSTEM_CA NODE_PRESERVE_SYMLINKS OPENSSL_CONF";
const BY_DENO = "DENO_CERT DENO_TLS_CA_STORE";
const BY_BUN = "BUN_OPTIONS";

const AT_START = "the runtime reads it only as it starts";
const IN_THREAD = "a thread keeps that of its process";

/** Holds a `LateRecord`. */
const LATE_VARIABLE = "TESTENV_LATE";

/** Something that this process or thread has taken from the environment for good. */
interface Setting {
  /** As messages show it, and its key in the record. */
  readonly title: string;
  readonly names: readonly string[];
  readonly cause: string;
  /** What an environment asks for. */
  valueIn(read: (name: string) => string | undefined): string | undefined;
  /** Whether the runtime has what the environment asks for now, although it started with another value. */
  isInEffect?(host: Host): boolean;
  /** What it does cannot be checked, so a late value gets only a warning. */
  readonly isUnchecked?: boolean;
}

/** The settings that the setups of one process have changed. */
interface LateRecord {
  readonly pid: number;
  /** By title: the variables that were changed, and a checksum of the value that the process started with. */
  readonly settings: Record<string, { readonly names: string[]; readonly atStart: number }>;
}

/** The names and patterns that a runtime reads for itself, where no view sees it. */
export function readByRuntimes(): string[] {
  return [..."TZ NODE_* UV_* BUN_* DENO_* OPENSSL_* SSL_CERT_*".split(" "), ...PROXY_VARIABLES];
}

/** The setting that the first of `names` which is set decides. */
function settingOf(title: string, names: readonly string[], cause: string): Setting {
  return { title, names, cause, valueIn: (read) => names.map(read).find((value) => value !== undefined) };
}

/** These follow the environment, except in a thread and under Bun. */
function zoneAndHome(host: Host): Setting[] {
  const cause = host.isThread ? IN_THREAD : AT_START;
  const zone = { ...settingOf("time zone", ["TZ"], cause), isInEffect: hasTimeZone };
  const home = { ...settingOf("home folder", [homeVariable(host)], cause), isInEffect: hasHome };
  if (host.isThread) return [zone, home];
  return IS_BUN ? [home] : [];
}

function proxy(host: Host): Setting {
  const shared = { cause: AT_START, valueIn: proxyIn };
  if (IS_BUN) return { ...shared, title: "proxy", names: PROXY_VARIABLES, isInEffect: bunFollowsProxy };
  // Node's threads read it again as they start, so what came too late for their process does not count.
  const title = host.isThread ? "thread's proxy" : "proxy";
  return { ...shared, title, names: [...PROXY_VARIABLES, PROXY_SWITCH, "NODE_OPTIONS"] };
}

function uncheckedNames(): string[] {
  const ofRuntime = IS_DENO ? BY_DENO : IS_BUN ? BY_BUN : BY_NODE;
  return ["NODE_EXTRA_CA_CERTS", ...ofRuntime.split(" ")];
}

function fixedSettings(host: Host): Setting[] {
  const settings = zoneAndHome(host);
  // Bun and Windows take no locale from the environment at any time.
  if (!IS_BUN && host.platform !== "win32") {
    settings.push({ ...settingOf("locale", LOCALE_VARIABLES, AT_START), isInEffect: hasLocale });
  }
  // Deno reads the proxy at the first request.
  if (!IS_DENO) settings.push(proxy(host));
  for (const name of uncheckedNames()) settings.push({ ...settingOf(name, [name], AT_START), isUnchecked: true });
  return settings;
}

function changedAmong(host: Host, { names }: Setting, changes: Changes): string[] {
  return names.filter((name) => changes.has(name) && changes.get(name) !== host.env.get(name));
}

function checksumNow(host: Host, setting: Setting): number {
  return checksum(setting.valueIn((name) => peek(host.env, name)));
}

function readRecord(host: Host): LateRecord["settings"] | undefined {
  const text = peek(host.env, LATE_VARIABLE);
  if (!text) return undefined;
  try {
    const record: LateRecord = JSON.parse(text);
    return record.pid === host.pid ? record.settings : undefined;
  } catch {
    throw unreadableVariable(LATE_VARIABLE);
  }
}

function cannotChange({ title, cause }: Setting, names: string[], wayOut: string): TestEnvError {
  return new TestEnvError(`Cannot change the ${title} with ${listNames(names)}: ${cause}. ${wayOut}`);
}

/** Whether `changes`, which are not written yet, have a home folder that `os.homedir()` will not follow. */
export function isHomeLate(host: Host, changes: Changes): boolean {
  const changed = zoneAndHome(host).flatMap((setting) => changedAmong(host, setting, changes));
  return changed.includes(homeVariable(host));
}

/** Gives `changes`, with one more that records which of them come too late for this process. */
export function recordLateNames(host: Host, changes: Changes, { unsets }: Rules): Changes {
  const settings = { ...readRecord(host) };
  let hasNews = false;
  for (const setting of fixedSettings(host)) {
    const names = changedAmong(host, setting, changes);
    // That `inherit` dropped what the machine needed to start is no reason to say so in every run.
    const isAskedFor = names.some((name) => changes.get(name) !== undefined || unsets.includes(name));
    if (setting.isUnchecked ? !isAskedFor : names.length === 0) continue;
    settings[setting.title] = { names, atStart: settings[setting.title]?.atStart ?? checksumNow(host, setting) };
    hasNews = true;
  }
  if (!hasNews) return changes;
  const record: LateRecord = { pid: host.pid, settings };
  return new Map([...changes, [LATE_VARIABLE, JSON.stringify(record)]]);
}

/** What has come too late for this process. It matters only if the process runs tests. */
export interface Lateness {
  readonly error: TestEnvError | undefined;
  readonly warnings: string[];
}

/** To be asked once the config has been written. It gives nothing if every value has had its effect. */
export function findLateness(host: Host): Lateness | undefined {
  const recorded = readRecord(host);
  if (!recorded) return undefined;
  const wayOut = "Put `testenv --` before the command. If the config is in a subfolder, also start from there.";
  let error: TestEnvError | undefined;
  const warnings: string[] = [];
  for (const setting of fixedSettings(host)) {
    const late = recorded[setting.title];
    if (!late || late.atStart === checksumNow(host, setting) || setting.isInEffect?.(host)) continue;
    if (setting.isUnchecked) {
      warnings.push(`${setting.title} was set too late to have its effect: ${AT_START}. ${wayOut}`);
    } else error ??= cannotChange(setting, late.names, wayOut);
  }
  return error || warnings.length > 0 ? { error, warnings } : undefined;
}

/**
 * For a test's own `changes`, before they are written. It makes the function to call afterwards, which gives the error
 * for a time zone or a home folder that has not followed.
 */
export function lateScopeCheck(host: Host, changes: Changes): () => TestEnvError | undefined {
  const changed = zoneAndHome(host).filter((setting) => changedAmong(host, setting, changes).length > 0);
  return () => {
    const late = changed.find((setting) => !setting.isInEffect?.(host));
    if (!late) return undefined;
    const inConfig = "Set it in the config, and start the tests with `testenv --`.";
    const mayUseProcess = host.isThread && !IS_BUN;
    return cannotChange(late, [...late.names], mayUseProcess ? `${inConfig} Or run this test in a process.` : inConfig);
  };
}
