import process from "node:process";

async function openSqlite(path) {
  const { default: sqlite } = await import("node-sqlite3-wasm");
  const file = new sqlite.Database(path);
  file.exec("PRAGMA synchronous = OFF");
  return { query: (sql, values) => file.all(sql.replaceAll("$", "?"), values), close: () => file.close() };
}

async function openPostgres(url) {
  const { default: pg } = await import("pg");
  const client = new pg.Client(url);
  await client.connect();
  return { query: async (sql, values) => (await client.query(sql, values)).rows, close: () => client.end() };
}

export function openDatabase(url = process.env.DATABASE_URL) {
  return url.startsWith("file:") ? openSqlite(url.slice("file:".length)) : openPostgres(url);
}

/** There is none without REDIS_URL. */
export async function openCache(url = process.env.REDIS_URL) {
  if (!url) return undefined;
  const { Redis } = await import("ioredis");
  return new Redis(url);
}
