// Holds `hosts` to the URL parsers of real drivers. They only parse here: nothing connects.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";
import fc from "fast-check";
import { checkout } from "../../scripts/packed.ts";
import { hostsIn, isAllowedHost } from "../../src/formats/hosts.ts";
import { from } from "../support/arbitraries.ts";

const require = createRequire(path.join(checkout, "tests/tools/newest/"));
process.noDeprecation = true;

/** Each gives the hosts that the driver would connect to. A socket, or its default, is none. */
const DRIVERS = {
  "postgres://": (url) => {
    const { host } = require("pg-connection-string").parse(url);
    return [host];
  },
  "mysql://": (url) => {
    const { host, socketPath } = new (require("mysql2").ConnectionConfig)(url);
    return socketPath ? [] : [host];
  },
  "redis://": (url) => {
    const { host, path } = require("ioredis/built/utils").parseURL(url);
    return path ? [] : [host];
  },
  "mongodb://": (url) => {
    const { hosts, proxyHost } = new (require("mongodb").MongoClient)(url).options;
    return [...hosts.map(({ host }) => host), proxyHost];
  },
};

const MARKS = [..."@@::/\\?#,;&=. ", "%40", "%2F", "12", "u", "?host=", "?proxyHost=", "/db"];
const piece = from([...MARKS, "live.invalid", "live.invalid", "a.test"], 4);
const address = fc.tuple(piece, fc.constantFrom("localhost", "127.0.0.1", "[::1]", "a.test", ""), piece);

function isAllowed(host) {
  // A path is a socket, or a name that no resolver takes.
  if (/^(\/|%2F)/.test(host)) return true;
  const name = host === "::1" ? host : host.trim().replace(/(?<!:):\d*$/, "").replace(/^\[|\]$|\.$/g, "");
  return isAllowedHost(name, ["localhost", "*.test"]);
}

for (const [scheme, hostsOf] of Object.entries(DRIVERS)) {
  test(`the driver sees no other host in a ${scheme} URL that hosts lets pass`, () => {
    assert.ok(hostsOf(`${scheme}u:p@live.invalid/db`).includes("live.invalid"));
    let compared = 0;
    const property = fc.property(address, (pieces) => {
      const url = scheme + pieces.join("");
      if (!hostsIn(url)?.every(isAllowed)) return;
      let hosts;
      try {
        hosts = hostsOf(url);
      } catch {
        // The driver refuses it, and so connects nowhere.
        return;
      }
      compared++;
      // Some drivers take a list of hosts for one name.
      const each = hosts.filter(Boolean).flatMap((host) => host.split(",")).filter(Boolean);
      assert.deepEqual(each.filter((host) => !isAllowed(host)), [], url);
    });
    fc.assert(property, { seed: Number(process.env.SEED ?? 21), numRuns: 20_000 });
    assert.ok(compared > 500, `Only ${compared} were compared.`);
  });
}
