// Secrets that show by their shape, and masking. A regular expression is compiled on first use, which a quiet load
// should not pay for: ask here only for a report, a message or the applied state.
import { isSecretByName, looksRandom } from "./secret_names.ts";
import { MASK } from "./text.ts";

/** Gives what stands in for a credential. */
type Hide = (credential: string) => string;

/** Hides the credentials in what follows a "://". A password may hold "@" or "/", so it runs to the last "@". */
function hideUserInfo(rest: string, hide: Hide): string {
  const end = rest.lastIndexOf("@");
  if (end < 0) return rest;
  // Digits are a port when the "@" is in a query, starts a path's segment, or is in a later word.
  const user = /^[^:/\s[]*:(?!\d{1,5}(\s|[/,][^@]*[?/\s]|\/@))/.exec(rest)?.[0];
  if (user && user.length < end) return user + hide(rest.slice(user.length, end)) + rest.slice(end);
  // A long user with no password is a token.
  return rest.replace(/^[\w%-]{20,200}(?=@)/, hide);
}

/** Webhooks and RPC providers put the key in the path or the query. */
function hideRandomParts(rest: string, hide: Hide): string {
  return rest.replace(
    /^([^/?#\s]*)(\S*)/,
    (_, host: string, tail: string) =>
      host + tail.replace(/[\w%+-]{16,}/g, (part) => looksRandom(part) ? hide(part) : part),
  );
}

// user:password@host, as proxies and MySQL take it, and Oracle's user/password@host. A drive is no user.
const NO_SCHEME =
  /^((?!mailto:|npm:|jsr:|jdbc:|[A-Za-z]:\\|[A-Z]:\/)[\w.%-]+:(?!\/\/)|jdbc:oracle:\w+:\w+\/)(\S+)(?=@(?!sha256:))/;

// Between semicolons a password may hold spaces and "&", and in braces a semicolon too.
const ADO_PASSWORD =
  /((?:; ?|^(?=[^;]*;))(?:password|pwd) ?= ?)(\{(?:[^}]|\}\}){0,4096}\}|"(?:[^"]|""){0,4096}"|'(?:[^']|''){0,4096}'|[^;]+)/gi;

// Query strings, connection strings and JSON.
const SECRET_FIELD =
  /((?:passw(?:or)?d|\bpwd|\bpass|secret|token|(?:api|access|account|private)[-_]?key|\bsig|(?<=[?&])key)(?:=| = ?|" ?: ?(?=")))("(?:[^"\\]|\\.){0,4096}"|'(?:[^'\\]|\\.){0,4096}'|[^&;\s]+)/gi;

// A list of HTTP headers, as OpenTelemetry takes it.
const AUTHORIZATION = /(authorization["']? ?[=:] ?["']?(?:Bearer|Basic)(?: |%20))([^\s,;"']+)/gi;

// Tokens by their prefixes. One that could start an ordinary word needs a longer tail. Then JWTs.
const TOKEN =
  /(?<![A-Za-z\d])(?:(?:[sr]k_(?:live|test)_|whsec_|gh[pousr]_|github_pat_|glpat-|xox[abeprs]-|xapp-\d-|shp(?:at|ss|ca)_|do[opr]_v1_|sb_secret_|sk-(?:ant|proj)-|GOCSPX-|dckr_pat_|lin_api_|AGE-SECRET-KEY-)[\w-]{6,}|(?:sk-|npm_|hf_|gsk_|sbp_)[A-Za-z\d]{20,}|(?:AIza|pypi-AgE|hvs\.|ya29\.|SG\.)[\w.-]{30,}|A[KS]IA[A-Z\d]{16}|(?<![_-])eyJ[\w-]{8,}\.[\w-]{2,}\.[\w.-]*)/g;

// bcrypt, Argon2, scrypt, PBKDF2 and crypt(3).
const PASSWORD_HASH =
  /(?:\$(?:2[abxy]?|argon2(?:id|i|d)|scrypt|pbkdf2[\w-]{0,10}|apr1|[156y])|\bpbkdf2_sha\d+)\$[\w$./+=,-]{16,}/g;

/** Changes each part of a value that follows a "://". */
function afterEachScheme(value: string, change: (rest: string) => string): string {
  const parts = value.split("://");
  return parts.map((part, index) => index === 0 ? part : change(part)).join("://");
}

function hideCredentials(value: string, hide: Hide): string {
  // Too short for any shape, as most ports and flags are.
  if (value.length < 5) return value;
  if (value.includes("PRIVATE KEY-----")) return hide(value);
  if (/^(Bearer|Basic) \S{8}/.test(value)) {
    hide(value.slice(value.indexOf(" ") + 1));
    return MASK;
  }
  const afterLabel = (_: string, label: string, credential: string): string => label + hide(credential);
  let text = afterEachScheme(value, (rest) => hideUserInfo(rest, hide));
  text = text.replace(NO_SCHEME, afterLabel);
  text = text.replace(ADO_PASSWORD, afterLabel);
  text = text.replace(SECRET_FIELD, afterLabel);
  text = text.replace(AUTHORIZATION, afterLabel);
  text = text.replace(TOKEN, hide);
  text = text.replace(PASSWORD_HASH, hide);
  return afterEachScheme(text, (rest) => hideRandomParts(rest, hide));
}

/** Masks the credentials that a value shows by its shape, whatever its name. */
export function maskCredentials(value: string): string {
  return hideCredentials(value, () => MASK);
}

export function holdsCredentials(value: string): boolean {
  return maskCredentials(value) !== value;
}

/** Whether a value is or holds a secret, by its name or by its shape. */
export function isSecretValue(name: string, value: string): boolean {
  return isSecretByName(name, value) || holdsCredentials(value);
}

/** The parts of a value that `maskCredentials` hides. */
export function credentialsIn(value: string): string[] {
  const found: string[] = [];
  hideCredentials(value, (credential) => {
    const isQuoted = /^(".*"|'.*'|\{.*\})$/s.test(credential);
    found.push(isQuoted ? credential.slice(1, -1) : credential);
    return MASK;
  });
  return found.filter((credential) => credential !== "" && credential !== MASK);
}

/** A value as a report shows it. */
export function mask(value: string, secret: boolean): string {
  return secret && value !== "" ? MASK : maskCredentials(value);
}
