// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
// Bun's own clients take the environment that the process started with, and Bun has no way to change that one. So they
// would use the very values that the config replaced. `Bun.sql` needs nothing, since it reads `process.env` at its
// first use.
import { TestEnvError } from "../base/error.ts";
import { clientRefusal, proxyUpdate } from "./bun_clients_in_worker.ts";
import { prepareS3, s3Variables } from "./bun_s3.ts";
import { patchBunWorker } from "./bun_worker.ts";
import { PROXY_VARIABLES } from "./proxy.ts";

type RedisClient = new (url?: string, options?: object) => object;

declare const Bun: {
  redis?: object;
  RedisClient?: RedisClient;
  which(command: string, options?: object): string | null;
};

const REDIS_VARIABLES = ["REDIS_URL", "VALKEY_URL"];

/** Holds the id of a process, and then the variables in which its clients differ from its environment. */
const CHANGED_VARIABLE = "TESTENV_BUN_CLIENTS";

/** Gives the client that `create` makes, or else one that fails at its first use, and not now. */
function clientOrRefusal(title: string, create: () => object | undefined): object {
  try {
    const client = create();
    if (client) return client;
  } catch {
    // Bun does not take the config's value. That is no matter to tests that use another library.
  }
  const message =
    `testenv: ${title} cannot follow the config here, because Bun read its variables at start-up. Put \`testenv --\` before the command.`;
  return new Proxy({}, {
    get() {
      throw new TestEnvError(message);
    },
  });
}

/**
 * Patches `Bun.redis` and `Bun.RedisClient`. It can go once they read `process.env`
 * (https://bun.com/docs/runtime/redis).
 */
function patchRedis(): void {
  const { RedisClient } = Bun;
  if (!RedisClient) return;
  const currentUrl = (): string => process.env.REDIS_URL || process.env.VALKEY_URL || "redis://localhost:6379";
  Bun.redis = clientOrRefusal("Bun.redis", () => new RedisClient(currentUrl()));
  Bun.RedisClient = new Proxy(RedisClient, {
    construct: (target, [url, options], newTarget) =>
      Reflect.construct(target, [url ?? currentUrl(), options], newTarget === Bun.RedisClient ? target : newTarget),
  });
}

/**
 * Patches `Bun.which`. It can go once the oldest supported Bun has https://github.com/oven-sh/bun/pull/34972.
 */
function patchWhich(): void {
  const { which } = Bun;
  Bun.which = (command, options) => which(command, { PATH: process.env.PATH ?? "", ...options });
}

/** Bun 1.3 and early 1.4 keep a proxy whose variable is deleted, but they follow an assignment. */
function emptyProxies(isChanged: (name: string) => boolean): void {
  for (const name of PROXY_VARIABLES.filter(isChanged)) process.env[name] = "";
}

/** The clients' variables that an earlier setup of this process has changed. A thread's clients miss those changes too. */
function changedEarlier(): string[] {
  const [pid, ...names] = process.env[CHANGED_VARIABLE]?.split(" ") ?? [];
  return Number(pid) === process.pid ? names : [];
}

/** To be called just before the config is written. It gives the function to call afterwards, which makes the clients follow. */
export function prepareClients(isChanged: (name: string) => boolean): () => void {
  const earlier = changedEarlier();
  const all = [...REDIS_VARIABLES, ...s3Variables(), ...PROXY_VARIABLES, "PATH"];
  const changed = all.filter((name) => isChanged(name) || earlier.includes(name));
  const hasChanged = (names: readonly string[]): boolean => names.some((name) => changed.includes(name));
  const makeS3Follow = hasChanged(s3Variables()) ? prepareS3(earlier) : undefined;
  emptyProxies(isChanged);
  return () => {
    if (changed.length > 0) process.env[CHANGED_VARIABLE] = [process.pid, ...changed].join(" ");
    if (hasChanged(REDIS_VARIABLES)) patchRedis();
    if (changed.includes("PATH")) patchWhich();
    makeS3Follow?.();
    const clients = { redis: hasChanged(REDIS_VARIABLES), s3: hasChanged(s3Variables()) };
    if (clients.redis || clients.s3) patchBunWorker(clientRefusal(clients));
    if (hasChanged(PROXY_VARIABLES)) patchBunWorker(proxyUpdate(PROXY_VARIABLES));
  };
}
