const POSTGRES = ["PGHOST", "PGHOSTADDR"];
const MYSQL = ["MYSQL_HOST"];

/** A database URL with nothing in its host's place. */
const NO_HOST = /^(postgres|pg|mysql|mariadb)[\w+]*:\/\/(?:[^/?#]*@)?(?::\d*)?(?:[/?#]|$)/i;
const HOST_IN_QUERY = /[?&](?:host|hostaddr|(?:unix_)?socket|socketPath)=[^&]/;

/** Every variable that `hostVariablesOf` can give. */
export const HOST_VARIABLES: readonly string[] = [...POSTGRES, ...MYSQL];

/** The variables from which a driver takes the host, if the URL names none. */
export function hostVariablesOf(url: string): string[] {
  const scheme = NO_HOST.exec(url.trim())?.[1];
  if (scheme === undefined || HOST_IN_QUERY.test(url)) return [];
  return /^p/i.test(scheme) ? POSTGRES : MYSQL;
}
