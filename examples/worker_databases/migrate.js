// It knows nothing of workers. `testenv --each-worker` runs it once with each one's DATABASE_URL.
import process from "node:process";
import { openDatabase } from "./database.js";

const url = new URL(process.env.DATABASE_URL);
if (url.protocol !== "file:") {
  const name = url.pathname.slice(1);
  url.pathname = "/postgres";
  const server = await openDatabase(url.href);
  const found = await server.query("SELECT 1 FROM pg_database WHERE datname = $1", [name]);
  if (found.length === 0) await server.query(`CREATE DATABASE "${name}"`);
  await server.close();
}

const database = await openDatabase();
await database.query("CREATE TABLE IF NOT EXISTS orders (id integer PRIMARY KEY, customer text, cents integer)");
await database.close();
