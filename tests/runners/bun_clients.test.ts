// Bun's own clients. The only servers are the mocks that these tests start.
import { under, versionsOf } from "../support/runners.ts";

const MOCKS = `const mock = (name) => {
  const answer = (request) => {
    const key = /Credential=(\\w+)/.exec(request.headers.get("authorization"))?.[1];
    const path = new URL(request.url).pathname;
    console.log("REACHED", name, key, request.method, path);
    const isList = request.url.includes("list-type");
    return new Response(isList ? "<ListBucketResult></ListBucketResult>" : "x", { headers: { etag: "e", "last-modified": new Date(0).toUTCString() } });
  };
  return "http://127.0.0.1:" + Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: answer }).port;
};
const env = { ...process.env, S3_ENDPOINT: mock("shell"), FOR_TESTS: mock("tests") };
process.exit(await Bun.spawn(["bash", "-c", process.argv[2]], { env, stdio: ["ignore", "inherit", "inherit"] }).exited);`;

const LIVE = { AWS_ACCESS_KEY_ID: "LIVE", S3_SECRET_ACCESS_KEY: "x", S3_BUCKET: "production" };

const WAYS = `import { s3, S3Client } from "bun";
class Own extends S3Client {}
const client = new S3Client({ region: "here", bucket: undefined });
const ways = {
  s3: () => s3.delete("s3"),
  client: () => client.file("client").text(),
  subclass: () => new Own().write("subclass", "x"),
  ofClient: () => new client.constructor().exists("ofClient"),
  file: () => Bun.file("s3://file").text(),
  bytes: () => Bun.file(Buffer.from("s3://bytes")).text(),
  write: () => Bun.write("s3://write", "x"),
  fetch: () => fetch("s3://fetch/key", { method: "DELETE" }),
  request: () => fetch(new Request("s3://request/key")),
  staticWrite: () => S3Client.write("staticWrite", "x"),
  staticFile: () => S3Client.file("staticFile").text(),
  ...Object.fromEntries(["delete", "exists", "size", "stat", "unlink"].map((name) => [name, () => S3Client[name](name)])),
  ...S3Client.list && { list: () => S3Client.list() },
};
test("other calls pass through", async () => {
  await Bun.write("plain.txt", "x");
  assert.equal(await Bun.file("plain.txt").text(), "x");
  assert.equal(await (await fetch("data:text/plain,x")).text(), "x");
  assert.ok(client instanceof S3Client && new Own() instanceof Own && fetch.preconnect);
});
test("the test's own options stand", () => {
  const own = { accessKeyId: "OWN", bucket: "own" };
  const addresses = [S3Client.presign("k", own), client.presign("k", own), new S3Client(own).presign("k")];
  for (const address of [...addresses, S3Client.presign(Bun.file("s3://k", own))]) assert.match(address, /own.k.*=OWN/);
});`;

const BUNS = [...versionsOf("bun"), "bun --isolate"];

under(BUNS, "every way into S3 follows the config", {
  files: {
    "mocks.mjs": MOCKS,
    "testenv.toml": `AWS_ACCESS_KEY_ID = "TESTS"\nS3_BUCKET = "tests"
S3_ENDPOINT = { value = "{FOR_TESTS}", transform = true }`,
  },
  env: LIVE,
  tests: { a: `${WAYS}\nfor (const [name, use] of Object.entries(ways)) test(name, async () => void await use());` },
  command: "bun mocks.mjs 'RUN'",
  shows: [/REACHED tests TESTS PUT .tests.write/, /REACHED tests TESTS DELETE .tests.fetch.key/],
  hides: [/REACHED (?!tests TESTS \w+ .tests)/],
});

under(BUNS, "every way into S3 refuses to use a key that the config unset", {
  files: { "mocks.mjs": MOCKS, "testenv.toml": '"AWS_*" = { unset = true }' },
  env: LIVE,
  tests: {
    a: `${WAYS}
for (const [name, use] of Object.entries(ways)) test(name, () => assert.rejects(async () => use(), /ACCESS_KEY_ID.*testenv --/));`,
  },
  command: "bun mocks.mjs 'RUN'",
  hides: [/REACHED/],
});

under(["bun", "bun --isolate"], "in a worker that a test starts, the clients refuse and the rest works", {
  files: {
    "mocks.mjs": MOCKS,
    "testenv.toml": 'S3_BUCKET = "tests"\nREDIS_URL = "redis://127.0.0.1/2"',
    "worker.mjs": `const uses = [
  () => Bun.s3.delete("k"), () => new Bun.S3Client().delete("k"), () => Bun.S3Client.delete("k"),
  () => Bun.file("s3://k").text(), () => Bun.write("s3://k", "x"), () => fetch("s3://b/k"),
  () => Bun.redis.connected, () => new Bun.RedisClient().connected, () => Bun.file("testenv.toml").size > 0,
];
const results = await Promise.allSettled(uses.map(async (use) => use()));
postMessage(results.map(({ value, reason }) => value ?? /testenv --/.exec(reason.message)?.[0]));`,
  },
  env: LIVE,
  tests: {
    a: `test("t", async () => {
  const worker = new Worker("./worker.mjs");
  const { data } = await new Promise((done) => worker.onmessage = done);
  assert.deepEqual(data, [...Array(8).fill("testenv --"), true]);
});`,
  },
  command: "bun mocks.mjs 'RUN'",
  hides: [/REACHED/],
});

under(["vitest threads"], "under Bun, S3 follows the config in a thread too", {
  files: { "testenv.toml": 'S3_BUCKET = "tests"' },
  env: { ...LIVE, S3_ENDPOINT: "http://127.0.0.1:1" },
  tests: { a: 'test("t", () => assert.match(Bun.s3.presign("k"), /1.tests.k/));' },
  command: "bun --bun ../node_modules/vitest/vitest.mjs run",
});

under(BUNS, "Bun.sql follows the config", {
  files: { "testenv.toml": 'DATABASE_URL = "postgres://tests@127.0.0.1:1/tests"\nPGPASSWORD = { unset = true }' },
  env: { DATABASE_URL: "postgres://live@127.0.0.1:2/live", PGPASSWORD: "live" },
  tests: {
    a: `test("t", () => {
  for (const { options } of [Bun.sql, new Bun.SQL()]) {
    assert.deepEqual([options.port, options.database, options.password || ""], [1, "tests", ""]);
  }
});`,
  },
});

const PROXIES = `const mock = (name) =>
  "http://127.0.0.1:" + Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response(name) }).port;
const env = { ...process.env, HTTP_PROXY: mock("shell"), FOR_TESTS: mock("tests"), TARGET: mock("direct") };
process.exit(await Bun.spawn(["bash", "-c", process.argv[2]], { env, stdio: ["ignore", "inherit", "inherit"] }).exited);`;

for (const [entry, reached] of [['value = "{FOR_TESTS}", transform = true', "tests"], ["unset = true", "direct"]]) {
  under(["bun", "bun --isolate"], `a worker's fetch follows a proxy with ${entry}`, {
    files: {
      "proxies.mjs": PROXIES,
      "testenv.toml": `HTTP_PROXY = { ${entry} }`,
      "worker.mjs": `import { parentPort } from "node:worker_threads";
parentPort.postMessage([await (await fetch(process.env.TARGET)).text(), process.env.HTTP_PROXY]);`,
    },
    tests: {
      a: `test("t", async () => {
  const web = await new Promise((done) => new Worker("./worker.mjs").onmessage = ({ data }) => done(data));
  const thread = await new Promise((done) => new (require("node:worker_threads").Worker)("./worker.mjs").on("message", done));
  for (const seen of [web, thread]) assert.deepEqual(seen, ["${reached}", process.env.HTTP_PROXY]);
});`,
    },
    command: "bun proxies.mjs 'RUN'",
  });
}
