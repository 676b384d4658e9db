// A missing env file is skipped without a word, so a list that is written as one path would be too.
import { TestEnvError } from "../base/error.ts";
import { spell } from "../formats/template.ts";
import type { EnvFile } from "./types.ts";

const QUOTE_COMMA_OR_COMMENT = /^["']|["']$|^\[.*\]$|,|\s[#;]/;
const ENV_FILE_NAME = /(?:^|[\\/])\.env[^\\/]*$|\.env$/;

function looksLikeList(path: string): boolean {
  const names = path.split(/[\s:;]+/).filter((word) => ENV_FILE_NAME.test(word));
  return names.length > 1 || QUOTE_COMMA_OR_COMMENT.test(path);
}

/** For an item of `env_files` that names no file. */
export function refuseListAsPath({ path, origin }: EnvFile): void {
  if (!looksLikeList(spell(path))) return;
  throw new TestEnvError(
    'Cannot read "env_files": this item is one path, with its quotes, commas, spaces or comment, and there is no ' +
      'such file. Give each path its own item, as in [".env", ".env.test"], or in INI its own line with nothing else.',
    origin,
  );
}
