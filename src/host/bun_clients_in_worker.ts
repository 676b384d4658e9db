// A worker has Bun's own clients anew, with the values that the process started with. It must not run the setup, since
// it keeps the environment that a test gives it. So there Redis and S3 only refuse.
// deno-lint-ignore-file no-process-global -- this code runs from its text, which can import nothing
type Callable = (...args: unknown[]) => unknown;

declare const Bun: Record<"redis" | "s3", object> & Record<"RedisClient" | "S3Client" | "file" | "write", Callable>;

/** It runs from its text, so it uses nothing from outside. */
function refuseClients(clients: { redis: boolean; s3: boolean }): void {
  function refuse(): never {
    throw new Error(
      "testenv: Bun's Redis and S3 clients cannot follow the config in a worker, because Bun read their variables at " +
        "start-up. Put `testenv --` before the command.",
    );
  }
  const refusing = (): object => new Proxy({}, { get: refuse });
  const refusingS3 = (original: Callable): Callable =>
    new Proxy(original, {
      apply(target, self, args): unknown {
        if (/^\s*s3:\/\//i.test(String(args[0]?.url ?? args[0]))) refuse();
        return Reflect.apply(target, self, args);
      },
    });

  if (clients.redis && "RedisClient" in Bun) {
    Bun.redis = refusing();
    Bun.RedisClient = new Proxy(Bun.RedisClient, {
      construct: (target, args, newTarget) => args[0] ? Reflect.construct(target, args, newTarget) : refusing(),
    });
  }
  if (clients.s3) {
    Bun.s3 = refusing();
    Bun.S3Client = new Proxy(Bun.S3Client, {
      construct: refusing,
      get: (target, name) => name !== "prototype" && name in target.prototype ? refuse : Reflect.get(target, name),
    });
    Bun.file = refusingS3(Bun.file);
    Bun.write = refusingS3(Bun.write);
    globalThis.fetch = refusingS3(fetch as Callable) as typeof fetch;
  }
}

/** It runs from its text too. `fetch` takes a worker's proxy from an assignment, and not from the option `env`. */
function assignProxies(names: readonly string[]): void {
  for (const name of names) {
    const value = process.env[name];
    process.env[name] = value ?? "";
    if (value === undefined) delete process.env[name];
  }
}

function moduleThatCalls<T>(run: (argument: T) => void, argument: T): string {
  return `data:text/javascript,${encodeURIComponent(`(${run})(${JSON.stringify(argument)})`)}`;
}

/** The address of a module that makes these clients throw at their first use. */
export function clientRefusal(clients: { redis: boolean; s3: boolean }): string {
  return moduleThatCalls(refuseClients, clients);
}

/** The address of a module that makes `fetch` follow the worker's own values of these variables. */
export function proxyUpdate(names: readonly string[]): string {
  return moduleThatCalls(assignProxies, names);
}
