import assert from "node:assert/strict";
import { test } from "node:test";
import { load, messageOf, refusal, setUp } from "../support/memory_host.ts";

const ALONE = "A = { per_worker = true }";
const forWorker = (workerId, files, env) => load(files, { env, options: { workerId } });

for (
  const [value, third] of [
    [
      "postgres://app:p%40ss@localhost:5432/shop?sslmode=require#x",
      "postgres://app:p%40ss@localhost:5432/shop_3?sslmode=require#x",
    ],
    ["postgres://shop:shop@shop/shop/", "postgres://shop:shop@shop/shop_3/"],
    ["postgres:///my%20shop?host=/run/pg", "postgres:///my%20shop_3?host=/run/pg"],
    ["postgres://h/a?dbname=b", "postgres://h/a_3?dbname=b_3"],
    ["mongodb://a:1,b:2/shop?replicaSet=r", "mongodb://a:1,b:2/shop_3?replicaSet=r"],
    ["jdbc:sqlserver://h:1433;databaseName=shop;user=a", "jdbc:sqlserver://h:1433;databaseName=shop_3;user=a"],
    ["Server=localhost;Database='my shop';User Id=app", "Server=localhost;Database='my shop_3';User Id=app"],
    ["host=h dbname=shop user=shop", "host=h dbname=shop_3 user=shop"],
    ["u:p@tcp(h:3306)/shop?parseTime=true", "u:p@tcp(h:3306)/shop_3?parseTime=true"],
    ["http://localhost:8123/?database=shop", "http://localhost:8123/?database=shop_3"],
    ["redis://localhost:6379/8", "redis://localhost:6379/10"],
    ["rediss://:pw@localhost/0?family=4", "rediss://:pw@localhost/2?family=4"],
    ["redis://localhost?db=1", "redis://localhost?db=3"],
    ["file:./test.db?connection_limit=1", "file:./test_3.db?connection_limit=1"],
    ["sqlite:///data.v2/shop", "sqlite:///data.v2/shop_3"],
    ["Data Source=app.db;Cache=Shared", "Data Source=app_3.db;Cache=Shared"],
    ["C:\\data\\app.sqlite3", "C:\\data\\app_3.sqlite3"],
    ["test.db", "test_3.db"],
    ["tmp/uploads/", "tmp/uploads_3/"],
    ["4000", "4002"],
    ["shop-test", "shop-test_3"],
    ...["", "0", ":memory:", "file::memory:?cache=shared", "file:a?mode=memory"].map((same) => [same, same]),
  ]
) {
  test(`worker 3 gets ${JSON.stringify(third)}, from a load, a replay and a second load`, () => {
    assert.equal(forWorker(3, ALONE, { A: value }).env.A, third);
    const files = { "testenv.toml": ALONE };
    const tenth = setUp(files, { A: value }, { workerId: 10 }).env;
    const replayed = setUp(files, tenth, { workerId: 3 });
    assert.deepEqual([replayed.env.A, replayed.reads], [third, []]);
    assert.equal(load(files, { env: tenth, options: { once: true, workerId: 3 } }).env.A, third);
  });
}

test("a value with no database is refused, and not shown", () => {
  for (
    const A of [
      "http://hidden:3000",
      "https://hidden/api",
      "redis://hidden",
      "postgres://hidden/",
      "hidden:5432",
      "10.0.0.1",
      "hidden words",
    ]
  ) {
    const message = refusal(ALONE, { env: { A } });
    assert.match(message, /^testenv.toml:1: Cannot give each worker its own "A".*TESTENV_WORKER_ID/, A);
    assert.doesNotMatch(message, /hidden/);
  }
  assert.match(refusal('"A*" = { per_worker = true }'), /a pattern works only with/);
});

test("later templates and guards see the worker's value, and the number is added once", () => {
  const config = `NAME = { value = "shop", per_worker = true }
PORT = { value = 4000, per_worker = true }
URL = { value = "pg://localhost:{PORT}/{NAME}", transform = true, per_worker = true }
OTHER = { value = "pg://localhost/app?name={NAME}", transform = true, per_worker = true, not_matches = "*_4*" }
WEB = { value = "http://localhost:{PORT}", transform = true, per_worker = true }`;
  const wanted = ["pg://localhost:4001/shop_2", "pg://localhost/app_2?name=shop_2", "http://localhost:4001"];
  const valuesOf = ({ env }) => [env.URL, env.OTHER, env.WEB];
  const files = { "testenv.toml": config };
  const twelfth = setUp(files, {}, { workerId: 12 }).env;
  assert.deepEqual([valuesOf(forWorker(2, config)), valuesOf(setUp(files, twelfth, { workerId: 2 }))], [
    wanted,
    wanted,
  ]);
  assert.match(messageOf(() => setUp(files, twelfth, { workerId: 4 })), /OTHER/);
});

test("a later layer, --set and a global setup keep per_worker, and false lifts it", () => {
  const config =
    'A = { value = "a", per_worker = true }\n[profile.b]\nA = "b"\n[profile.c]\nA = { value = "c", per_worker = false }';
  const valueWith = (options) => load(config, { options: { workerId: 2, ...options } }).env.A;
  assert.deepEqual([{ profile: "b" }, { profile: "c" }, { set: new Map([["A", "d"]]) }].map(valueWith), [
    "b_2",
    "c",
    "d_2",
  ]);

  const files = { "testenv.toml": config };
  const second = setUp(files, { ...setUp(files, {}).env, A: "pg://localhost:7/container" }, { workerId: 2 }).env;
  assert.equal(second.A, "pg://localhost:7/container_2");
  assert.equal(
    load(files, { env: second, options: { once: true, workerId: 3 } }).env.A,
    "pg://localhost:7/container_3",
  );
});

test("a value that a global setup has built from a numbered one gets no second number", () => {
  const cases = [
    ["pg://localhost:5432/shop", (url) => url.replace("5432", "7"), "pg://localhost:7/shop_3"],
    ["pg://localhost/shop_1", (url) => `${url}?sslmode=disable`, "pg://localhost/shop_1_3?sslmode=disable"],
    ["redis://localhost:6379/4", (url) => url.replace("6379", "7"), "redis://localhost:7/6"],
    ["file:./test.db", (url) => url.replace("./", "/tmp/"), "file:/tmp/test_3.db"],
    ["pg://localhost/shop", () => "pg://localhost/other_1", "pg://localhost/other_1_3"],
    ["4000", () => "5000", "5002"],
  ];
  for (const [value, change, wanted] of cases) {
    const files = { "testenv.toml": `A = { value = "${value}", per_worker = true }` };
    for (const workerId of [1, 2]) {
      const first = setUp(files, setUp(files, {}).env, { workerId }).env;
      const third = setUp(files, { ...first, A: change(first.A) }, { workerId: 3 }).env;
      assert.deepEqual([third.A, setUp(files, third, { workerId: 3 }).env.A], [wanted, wanted]);
    }
  }
});

test("the state holds no secret, and another config still gets the shell's URL", () => {
  const A = "postgres://app:made-up-secret@localhost/shop";
  const files = { "testenv.toml": ALONE, "b/testenv.toml": `${ALONE}\nB = 1`, "c/testenv.toml": "" };
  const { env } = setUp(files, { A });
  assert.doesNotMatch(env.TESTENV_STATE, /made-up-secret/);
  assert.equal(setUp(files, env, { searchFolder: "/repo/b", workerId: 2 }).env.A, `${A}_2`);
  assert.equal(setUp(files, env, { searchFolder: "/repo/c", workerId: 2 }).env.A, A);
});

test("two numbers stop the run from the worker at which they meet", () => {
  const own = (name, value) => `${name} = { value = "${value}", per_worker = true }\n`;
  const files = { "testenv.toml": own("PORT", 4000) + own("SAME", 4000) + own("ADMIN", 4002) };
  const second = setUp(files, {}, { workerId: 2 }).env;
  assert.match(messageOf(() => forWorker(3, files)), /^testenv.toml:3: Cannot give worker 3 its own PORT.* ADMIN/);
  assert.match(messageOf(() => setUp(files, second, { workerId: 3 })), /PORT.* ADMIN/);
  assert.match(messageOf(() => forWorker(2, own("A", "redis://h/1") + own("B", "redis://h/2"))), /own A.* B/);
  assert.equal(forWorker(2, own("A", "redis://h/1") + own("B", "redis://i/2") + own("C", 2)).env.A, "redis://h/2");
});

test("the report names the step, and masks only the password", () => {
  const { report } = forWorker(2, ALONE, { A: "pg://app:hidden@localhost/shop" });
  assert.equal(report, "testenv:\n  SET   A=pg://app:***@localhost/shop_2  (per_worker in testenv.toml:1)");
});

test("other loaders do not see a line that would be the same in every worker", () => {
  const files = { "testenv.toml": `${ALONE}\nPORT = { value = 4000, per_worker = true }`, ".env": "A=shop\nPORT=4000" };
  assert.deepEqual(forWorker(1, files).hiddenLines.map(({ name }) => name), ["A", "PORT"]);
});

test("TESTENV_WORKER_ID chooses the worker, and must be a number", () => {
  assert.equal(load(ALONE, { env: { A: "a", TESTENV_WORKER_ID: "2" } }).env.A, "a_2");
  assert.match(refusal(ALONE, { env: { TESTENV_WORKER_ID: "two" } }), /whole number from 1/);
});
