// Holds `per_worker` to the URL parsers of real drivers. They only parse here: nothing connects.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";
import fc from "fast-check";
import { checkout } from "../../scripts/packed.ts";
import { from } from "../support/arbitraries.ts";
import { load } from "../support/memory_host.ts";

const require = createRequire(path.join(checkout, "tests/tools/newest/"));
process.noDeprecation = true;

/** Each gives the driver's database, and all else that it has read. */
const DRIVERS = {
  "postgres://": (url) => require("pg-connection-string").parse(url),
  "mysql://": (url) => ({ ...new (require("mysql2").ConnectionConfig)(url) }),
  "redis://": (url) => {
    const { db, ...rest } = require("ioredis/built/utils").parseURL(url);
    return { database: db, ...rest };
  },
  "mongodb://": (url) => {
    const { dbName, hosts, credentials, appName } = new (require("mongodb").MongoClient)(url).options;
    return {
      database: dbName,
      hosts: hosts.map(String),
      login: [credentials?.username, credentials?.password],
      appName,
    };
  },
};

const word = from(["shop", "db", "1", "7", "_", "-", "%40", "%2F", "%20", "%3F"], 3);
const login = fc.oneof(fc.constant(""), fc.tuple(word, word).map(([user, password]) => `${user}:${password}@`));
const server = fc.constantFrom("localhost", "shop", "127.0.0.1:7", "[::1]:1", "db.test:5432", "");
const ending = fc.oneof(
  fc.constantFrom("", "?", "/", "#shop", "?db=1", "?database=shop"),
  word.map((text) => `?appName=${text}`),
);

for (const [scheme, read] of Object.entries(DRIVERS)) {
  test(`the driver sees the worker's database in a ${scheme} URL, and nothing else changed`, () => {
    const isRedis = scheme === "redis://";
    let compared = 0;
    const property = fc.property(
      login,
      server,
      isRedis ? fc.nat(15).map(String) : word,
      ending,
      (...[user, host, name, rest]) => {
        const A = `${scheme}${user}${host}/${name}${rest}`;
        let before, own;
        try {
          before = read(A);
          own = load("A = { per_worker = true }", { env: { A }, options: { workerId: 3 } }).env.A;
        } catch {
          // The driver or testenv refuses it.
          return;
        }
        compared++;
        const after = read(own);
        const wanted = isRedis ? String(parseInt(before.database) + 2) : `${before.database.replace(/\/$/, "")}_3`;
        assert.equal(String(after.database).replace(/\/$/, ""), wanted, A);
        // A key that names a database gets the number even where this driver goes by the path.
        assert.deepEqual({ ...after, database: 0, db: 0 }, { ...before, database: 0, db: 0 }, A);
      },
    );
    fc.assert(property, { seed: 35, numRuns: 1500 });
    assert.ok(compared > 300, `Only ${compared} were compared.`);
  });
}
