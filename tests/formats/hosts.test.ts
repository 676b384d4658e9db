import assert from "node:assert/strict";
import { test } from "node:test";
import { hostsIn, isAllowedHost } from "../../src/formats/hosts.ts";

const L = "localhost";
/** A value, then its hosts. A value alone is refused. */
const FAMILIES: Record<string, string[][]> = {
  "URLs and addresses": [
    ["http://[::1]:80", "::1"],
    ["db.TEST:5432", "db.test"],
    ["a:1, b:2", "a", "b"],
    ["http://localhost@a", "a"],
    ["amqp://a:1,amqp://b:2", "a", "b"],
    ["http://localhost:4873/@scope/x", L],
    ["wss://a.test./x", "a.test"],
    ["http://a\\@localhost"],
    ["http:///a"],
    ["http://local\thost"],
    ["http://0177.0.0.1"],
    ["http://%61"],
    [""],
    ["two words"],
    ["pg://app:12/pw@a"],
    ["pg://app:p@w#x@a"],
    ["pg://app:12?pw@a"],
    ["pg://u:p@w@localhost", L],
    ["pg://me@corp.example:pw@localhost/x", L],
  ],
  PostgreSQL: [
    ["postgres://app:pw@localhost:5432/x", L],
    ["postgresql://a:1,[::1]:2/x", "a", "::1"],
    ["postgresql:///x", L],
    ["postgres:///x?host=a", "a"],
    ["postgres://localhost/x?%68ostaddr=10.0.0.1", L, "10.0.0.1"],
    ["postgres://%2Fvar%2Frun/x", L],
    ["postgres://%2Ftmp%2Ca/x", L, "a"],
    ["postgres://localhost/x?user=a@b", L],
    ["host = 'a,b' password='x host=c'", "a", "b"],
    ["host=/tmp password=a;b", L],
    ["host=localhost service=x"],
    ["postgres:///x?service=x"],
    ["postgres://u:p@a,x@localhost"],
    ["dbname=x"],
    ["postgres:///x?host=localhost;a"],
    ["postgres:///x?host=localhost\\a"],
    [" postgres://localhost/x"],
    ["postgres://app:12 pw://@a"],
    ["postgres://localhost#,a/x"],
  ],
  MySQL: [
    ["u:p/w@tcp(a:3306)/db", "a"],
    ["u@unix(/tmp/s)/db", L],
    ["u:p?host=w&@tcp(a)/db", "a"],
    ["mysql://u:p@tcp(a)/db", "a"],
    ["jdbc:mysql://address=(host=a)(port=1),address=(host=b)/db", "a", "b"],
    ["mysqlx://u:p@[a:1,b:2]/db", "a", "b"],
    ["jdbc:mysql://(host=a,port=1),(port=2,host=b),c/db", "a", "b", "c"],
    ["mysql:///db?socketPath=/tmp/s", L],
    ["jdbc:mysql:loadbalance://a,b/db", "a", "b"],
    ["jdbc:mysql://a,u:p@localhost/db"],
    ["jdbc:mysql://localhost:;k=@a/x", "a"],
  ],
  "MongoDB and Redis": [
    ["mongodb://localhost:1,a:2/x", L, "a"],
    ["mongodb://%2Ftmp%2Fm.sock", L],
    ["mongodb://%2Fa"],
    ["mongodb+srv://u:p@a/x", "a"],
    ["mongodb://a/?proxyHost=b", "a", "b"],
    ["redis+sentinel://:p@a:1,b:2/main", "a", "b"],
    ["unix:///tmp/s", L],
    ["redis+unix://:p@/tmp/s?db=1", L],
    ["a:6379,password=x,ssl=true", "a"],
    ["a:6379,password=x,y"],
  ],
  "SQL Server and Azure": [
    ["Server=tcp:a,1433;Password=x", "a"],
    ["Data Source=a\\one;Failover Partner=b", "a", "b"],
    ["Addr=(local)", L],
    ["Server=a;User Id=u", "a"],
    ["Database=x;Data Source=a", "a"],
    ["Password=x=;Server=a;User Id=u", "a"],
    ["Server=.\\one;", L],
    ["Server=(localdb)\\one", L],
    ["Server=np:\\\\a\\pipe\\sql\\query", "a"],
    ["Driver={A B};Server='a';Pwd={x;}}y};Network Address=b", "a", "b"],
    ["Server=.;Pwd={x;Server=a;y=}"],
    ["sqlserver://a:1433;database=x;password=p@w;", "a"],
    ["Data Source=a.db;User Id=u", "a.db"],
    ["DSN=x;Server=."],
    ["Endpoint=sb://a/;SharedAccessKey=x=", "a"],
    ["AccountName=a;AccountKey=x", "a.blob.core.windows.net"],
    ["UseDevelopmentStorage=true", L],
    ["AccountName=a;BlobEndpoint=http://127.0.0.1:1/a", "127.0.0.1"],
  ],
  JDBC: [
    ["jdbc:postgresql:db", L],
    ["jdbc:sqlserver://;serverName=a", "a"],
    ["jdbc:oracle:thin:u/p@a:1521:x", "a"],
    ["jdbc:oracle:thin:@//a:1521/x", "a"],
    ["jdbc:oracle:thin:@alias"],
    ["jdbc:h2:mem:x;MODE=MySQL", L],
    ["jdbc:oracle:thin:@(DESCRIPTION=(ADDRESS=(HOST=a))(ADDRESS=(HOST = b)))", "a", "b"],
    ["jdbc:h2:tcp://a/~/x", "a"],
  ],
  files: [
    ["file:./dev.db", L],
    ["sqlite:////tmp/a.db", L],
    ["sqlite://a.db", L],
    ["sqlite://data/dev.db", L],
    ["file://./dev.db", L],
    ["file://./UNC/a/x"],
    ["socket:/run/x", L],
    ["sqlite+libsql://a.test?secure=true"],
    [":memory:", L],
    ["C:\\a.db", L],
    ["jdbc:sqlite::memory:", L],
    ["Data Source=app.db", L],
    ["file://a/x", "a"],
    ["file:////a/x"],
    ["\\\\a\\x"],
    ["//a/x", "a"],
    ["///a/x"],
    ["//./UNC/a/x"],
    ["/tmp,a:5432"],
    ["jdbc:sqlite::resource:http://a/x"],
  ],
};

for (const [family, rows] of Object.entries(FAMILIES)) {
  test(`hostsIn() reads ${family}`, () => {
    assert.deepEqual(rows.map(([value]) => [value, ...hostsIn(value) ?? []]), rows);
  });
}

test("hostsIn() takes linear time", () => {
  for (const start of ["", "pg://", "pg://a/?", "a=", "host=", "Server=a;", "(a=", "jdbc:oracle:thin:@", "file:"]) {
    for (const piece of ["a", " ", "a,", ";", "a.", "(", '"', "@", "\\", ", ", "; "]) {
      const before = performance.now();
      hostsIn(`${start}${piece.repeat(50_000)}!`);
      assert.ok(performance.now() - before < 1000, `${start}${piece}`);
    }
  }
});

test("isAllowedHost() knows loopback, wildcards and brackets", () => {
  for (const host of [L, "127.9.0.1", "::1", "0.0.0.0", "db.localhost", "A.b.test", "fe80::1"]) {
    assert.ok(isAllowedHost(host, ["LocalHost", "*.TEST", "[fe80::1]"]), host);
  }
  for (const host of ["127.evil.example", "127.0.0.1.evil.example", "localhost.evil.example", "127.0.0.256", "test"]) {
    assert.ok(!isAllowedHost(host, [L, "*.test"]), host);
  }
});
