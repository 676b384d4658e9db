// A value that dotenvx has encrypted is never applied, and only the decrypted one may take its place.
import { ENCRYPTED, type PublicKey } from "../formats/dotenv.ts";
import type { Target, Value } from "./expand.ts";
import type { Variables } from "./variables.ts";

/** The names of a file's keys that dotenvx has put in the environment, as it does when it decrypts the file. */
export function keysSetByDotenvx(keys: PublicKey[], variables: Variables): Set<string> {
  const { inherited } = variables.start;
  // An earlier load leaves a key as settled when it found one and replaced it.
  const isSet = ({ name, value }: PublicKey): boolean =>
    variables.isSettled(name) || (inherited.allows(name) && inherited.get(name)?.text === value);
  return new Set(keys.filter(isSet).map(({ name }) => name));
}

/** Another loader may have set the ciphertext itself. */
function isPlain(value: Value | undefined): boolean {
  return value !== undefined && !value.text.startsWith(ENCRYPTED);
}

/** `keepsInherited` tells whether the value from before any env file is the right one. */
export function applyEncrypted(line: Target, keepsInherited: boolean, variables: Variables): void {
  const { name, origin } = line;
  const key = variables.key(name);
  variables.secrets.add(name);
  if (variables.isSettled(name)) return variables.put(name, variables.get(name), origin);

  const inherited = keepsInherited && variables.isInherited(name) ? variables.start.inherited.get(name) : undefined;
  if (isPlain(inherited)) {
    variables.standIns.delete(key);
    // An earlier file may have written over it.
    if (variables.changed.has(key)) variables.put(name, inherited, origin);
    else variables.skipIfSet(name, origin);
  } else if (isPlain(variables.get(name))) {
    variables.standIns.add(key, line);
  } else {
    variables.put(name, undefined, origin);
    variables.unsetNames.noteEncrypted({ ...line, isDropped: variables.dropped.has(key) });
  }
}
