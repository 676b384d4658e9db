import { MASK } from "./text.ts";

const SECRET_NAME =
  /SECRET|TOKEN|PASSW(OR)?D|PASSPHRASE|DBPASS|CREDENTIAL|AUTHORIZATION|(API|ACCESS|PRIVATE)KEY|(^|[^A-Z])(KEYS?|PASS|PW|SALT)([^A-Z]|$)|[^A-Z]PWD$|(^|[^A-Z])AUTH$/i;
const CAMEL_CASE_SECRET_NAME = /[a-z](Keys?|Pass|Pwd|Salt)([^a-z]|$)/;

export function looksSecret(name: string, _value?: string): boolean {
  return SECRET_NAME.test(name) || CAMEL_CASE_SECRET_NAME.test(name);
}

/** Masks the credentials in what follows a "://". A password may hold "@" or "/", so it runs to the last "@". */
function maskUserInfo(rest: string): string {
  const end = rest.lastIndexOf("@");
  if (end < 0) return rest;
  // Digits are a port when the "@" is in a query, starts a path's segment, or is in a later word.
  const user = /^[^:/\s[]*:(?!\d{1,5}(\s|[/,][^@]*[?/\s]|\/@))/.exec(rest)?.[0];
  if (user && user.length < end) return user + MASK + rest.slice(end);
  // A long user with no password is a token.
  return rest.replace(/^[\w%-]{20,200}@/, `${MASK}@`);
}

// user:password@host, as proxies and MySQL take it, and Oracle's user/password@host.
const NO_SCHEME = /^((?!mailto:|npm:|jsr:|jdbc:)[\w.%-]+:(?!\/\/)|jdbc:oracle:\w+:\w+\/)\S+(?=@(?!sha256:))/;

// Query strings, connection strings and JSON.
const SECRET_FIELD =
  /((?:passw(?:or)?d|\bpwd|\bpass|secret|token|(?:api|access|account|private)[-_]?key|\bsig|(?<=[?&])key)(?:=|" ?: ?(?=")))("(?:[^"\\]|\\.){0,4096}"|'[^']{0,4096}'|[^&;\s]+)/gi;

/** Masks the credentials that a value shows by its shape, whatever its name. */
export function maskCredentials(value: string): string {
  if (/PRIVATE KEY-----|^(Bearer|Basic) \S{8}/.test(value)) return MASK;
  return value.split("://").map((part, index) => index ? maskUserInfo(part) : part).join("://")
    .replace(NO_SCHEME, `$1${MASK}`).replace(SECRET_FIELD, `$1${MASK}`);
}

export function holdsCredentials(value: string): boolean {
  return maskCredentials(value) !== value;
}

/** A value as a report shows it. */
export function mask(value: string, secret: boolean): string {
  return secret ? MASK : maskCredentials(value);
}
