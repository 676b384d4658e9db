// Every load judges names, so this file has no regular expression: compiling one costs more than all of it.

/* @__NO_SIDE_EFFECTS__ */
function list(words: string): string[] {
  return words.split(" ");
}

/** These count inside a word too, as in PGPASSWORD. */
const STEMS = list(
  "SECRET TOKEN PASSWORD PASSWD PASSCODE PASSPHRASE DBPASS CREDENTIAL AUTHORIZATION APIKEY ACCESSKEY PRIVATEKEY MNEMONIC " +
    "SEEDPHRASE SEED_PHRASE RECOVERY_PHRASE",
);
const LOOKALIKES = list("TOKENIZER TOKENIZERS SECRETARY PASSWORDLESS");
const WORDS = list("KEY KEYS PASS PW SALT PEPPER CRED CREDS");
const LAST_WORDS = list("AUTH COOKIE COOKIES JWT PAT");
/** Alone, these are the current folder and a country. */
const LATER_WORDS = list("PWD SK");

const MEASURES = list(
  "MAX MIN NUM TOKENS TTL AGE EXPIRY EXPIRES EXPIRE EXPIRATION LIFETIME TIMEOUT INTERVAL LENGTH LEN SIZE BITS COUNT " +
    "LIMIT BUDGET ROUNDS COST ATTEMPTS VERSION PORT MS SECONDS MINUTES HOURS DAYS",
);
const SWITCHES = list("ALLOW USE ENABLE ENABLED DISABLE DISABLED REQUIRE REQUIRED SKIP WITH NO");
const PLACES = list("URL URI ENDPOINT HOST PATH FILE FILENAME DIR FOLDER");
const LABELS = list("NAME HEADER TYPE PREFIX ALG ALGORITHM ISSUER AUDIENCE PROVIDER REGION MODE");
const UNITS = list(" ms s m h d w y k min sec day days hour hours minutes seconds");

export type CharKind = "lower" | "upper" | "digit" | undefined;

export function kindOf(char: string): CharKind {
  if (char >= "a" && char <= "z") return "lower";
  if (char >= "A" && char <= "Z") return "upper";
  return char >= "0" && char <= "9" ? "digit" : undefined;
}

/** The words of SNAKE_CASE or camelCase, in capitals. */
export function wordsOf(name: string): string[] {
  const words: string[] = [];
  let before: CharKind;
  for (const char of name) {
    const kind = kindOf(char);
    if (kind === "lower" || kind === "upper") {
      if (before === kind || before === "upper") words[words.length - 1] += char;
      else words.push(char);
    }
    before = kind;
  }
  return words.map((word) => word.toUpperCase());
}

/** Whether some letters and digits are long, and change between the kinds more often than words do. */
export function looksRandom(text: string): boolean {
  if (text.length < 16) return false;
  let changes = 0;
  let hasDigit = false;
  let before: CharKind;
  for (const char of text) {
    const kind = kindOf(char);
    if (kind && before && kind !== before && !(before === "upper" && kind === "lower")) changes++;
    hasDigit ||= kind === "digit";
    before = kind;
  }
  return changes >= Math.max(4, text.length / (hasDigit ? 8 : 4));
}

/** Whether a name may be that of a secret, for when the value is not known. */
export function looksSecret(name: string): boolean {
  const words = wordsOf(name).filter((word) => !LOOKALIKES.includes(word));
  const last = words[words.length - 1];
  // Odd capitals, as in PassWord, split a stem.
  const whole = LOOKALIKES.reduce((text, word) => text.replaceAll(word, "_"), name.toUpperCase());
  return STEMS.some((stem) => whole.includes(stem)) || LAST_WORDS.includes(last) ||
    words.some((word, at) => WORDS.includes(word) || (at > 0 && LATER_WORDS.includes(word)));
}

/** A number or a length of time. */
function isAmount(value: string): boolean {
  let end = 0;
  while (end < value.length && (kindOf(value[end]) === "digit" || value[end] === ".")) end++;
  return end > 0 && end <= 10 && UNITS.includes(value.slice(end).trim().toLowerCase());
}

/** Whether a variable only says something about a secret. The name and the value must agree on that. */
function onlyMentions(words: string[], value: string): boolean {
  if (value === "true" || value === "false") return true;
  const has = (some: string[]): boolean => words.some((word) => some.includes(word));
  if (has(SWITCHES) && list("0 1 true false yes no on off").includes(value.toLowerCase())) return true;
  const last = words[words.length - 1];
  // MAX_DB_PASSWORD is the password of something called Max.
  if (isAmount(value) && (MEASURES.includes(last) || (has(MEASURES) && !looksSecret(last)))) return true;
  if (MEASURES.includes(words[0]) && last === "KEYS") return isAmount(value);
  if (value.includes("\n")) return false;
  if (PLACES.includes(last)) {
    // What is secret in a URL shows by its shape, unless the URL is itself the secret.
    if (value.includes("://")) return words[words.length - 2] !== "SECRET";
    return !value.split("/").some(looksRandom);
  }
  return LABELS.includes(last) && value.length <= 40 && !value.includes(" ") && !value.includes("=") &&
    !looksRandom(value);
}

/** Whether the name makes this value a secret. */
export function isSecretByName(name: string, value: string): boolean {
  return value !== "" && looksSecret(name) && !onlyMentions(wordsOf(name), value);
}
