// What the applied state may keep of a replaced value. Every test and child can read it, so in doubt the answer is no.
import { kindOf, looksRandom, wordsOf } from "../base/secret_names.ts";
import { holdsCredentials } from "../base/secrets.ts";

/** Not enough to mask a value, but under these even a number or a word may be a secret. */
const DOUBTFUL_WORDS = "PIN OTP TOTP CVV CVC CODE SEED PRIVATE AUTH SESSION SIGNATURE LICENSE HOOK WEBHOOK".split(" ");
/** The system's own folders, which often have a hash in their names. */
const SYSTEM_PATHS = "PATH NODE_PATH LD_LIBRARY_PATH MANPATH HOME USERPROFILE TMPDIR TMP TEMP".split(" ");

/** Such as `test`, `Debug`, `8080`, `utf8` or `256color`, and not `hunter22` or `xKcd`. */
function isPlainPiece(piece: string): boolean {
  const kinds = Array.from(piece, kindOf);
  if (piece.length > 12 || kinds.includes(undefined)) return false;
  // A capital at the start of a word is no change of kind.
  const changes = kinds.filter((kind, at) => at > 0 && kind !== kinds[at - 1] && !(at === 1 && kinds[0] === "upper"));
  if (changes.length !== 1) return changes.length === 0;
  const startsWithNumber = kinds[0] === "digit";
  const isShortAndEndsWithNumber = changes[0] === "digit" && piece.length <= 6;
  return startsWithNumber || isShortAndEndsWithNumber;
}

/** A number, a word, a version or a locale. */
function isShortWord(text: string): boolean {
  return text.length <= 20 && text.replaceAll("_", "-").replaceAll(".", "-").split("-").every(isPlainPiece);
}

function isTimeZone(text: string): boolean {
  return /^(Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US)(\/[A-Z][\w+-]{1,14}){1,2}$/
    .test(text);
}

function isPlainUrl(text: string): boolean {
  const url = /^[a-z][a-z\d+]*:\/\/(?<host>[\w.-]*|\[[\da-f:]+\])(?::\d{1,5})?(?:\/(?<path>[^/]*)\/?)?$/.exec(text);
  if (!url) return false;
  const { host, path = "" } = url.groups!;
  return !host.split(".").some(looksRandom) && isShortWord(path);
}

function isPathList(text: string): boolean {
  const paths = text.split(/;|(?<!(?:^|;)[A-Za-z]):/).filter((path) => path !== "");
  return paths.every((path) =>
    /^([/\\]|(\.\.?|~|[A-Za-z]:)([/\\]|$))[^?=\n]*$/.test(path) &&
    !path.replace(/^\/(nix|gnu)\/store\/\w+/, "").split(/[/\\]/).some(looksRandom)
  );
}

/** Whether the value of a variable that is not known as a secret is plainly none. */
export function isHarmless(name: string, text: string): boolean {
  if (SYSTEM_PATHS.includes(name.toUpperCase()) && !text.includes("://") && !text.includes("\n")) {
    if (text.includes("/") || text.includes("\\")) return true;
  }
  if (text === "true" || text === "false") return true;
  if (wordsOf(name).some((word) => DOUBTFUL_WORDS.includes(word))) return text === "";
  // No token is as short as the usual words, which so need no regular expression.
  if (isShortWord(text)) return text.length < 10 || isPlainPiece(text) || !holdsCredentials(text);
  const hasPlainShape = text.includes("://") ? isPlainUrl(text) : isTimeZone(text) || isPathList(text);
  return hasPlainShape && !holdsCredentials(text);
}
