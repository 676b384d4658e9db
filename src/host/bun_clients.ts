// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
// Bun's own clients take the environment that the process started with, and Bun has no way to change that one. So they
// would use the very values that the config replaced.
import { TestEnvError } from "../base/error.ts";

type RedisClient = new (url?: string, options?: object) => object;

declare const Bun: {
  redis?: object;
  RedisClient?: RedisClient;
  s3?: object;
  S3Client?: new (options: object) => object;
  which(command: string, options?: object): string | null;
};

const REDIS_VARIABLES = ["REDIS_URL", "VALKEY_URL"];

/** The options of an S3 client, each with the end of its two variables' names. */
const S3_OPTIONS = {
  accessKeyId: "ACCESS_KEY_ID",
  secretAccessKey: "SECRET_ACCESS_KEY",
  sessionToken: "SESSION_TOKEN",
  region: "REGION",
  endpoint: "ENDPOINT",
  bucket: "BUCKET",
};

/** The option of an S3 client that a variable stands for, as the end of its name. */
function s3EndingOf(name: string): string | undefined {
  if (name.startsWith("S3_")) return name.slice("S3_".length);
  return name.startsWith("AWS_") ? name.slice("AWS_".length) : undefined;
}

function isS3Variable(name: string): boolean {
  const ending = s3EndingOf(name);
  return ending !== undefined && Object.values(S3_OPTIONS).includes(ending);
}

export function isS3Credential(name: string): boolean {
  const ending = s3EndingOf(name);
  return ending === S3_OPTIONS.accessKeyId || ending === S3_OPTIONS.secretAccessKey;
}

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

/** Patches `Bun.redis` and `Bun.RedisClient`. */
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

/** Patches `Bun.s3`. `changed` are the variables that differ from those at the start. */
function patchS3(changed: readonly string[]): void {
  const { S3Client } = Bun;
  if (!S3Client) return;
  Bun.s3 = clientOrRefusal("Bun.s3", () => {
    const options: Record<string, string> = {};
    for (const [option, ending] of Object.entries(S3_OPTIONS)) {
      const value = process.env[`S3_${ending}`] || process.env[`AWS_${ending}`];
      if (value) options[option] = value;
      // For an option that it is not given, a client goes back to the value from the start.
      else if (changed.includes(`S3_${ending}`) || changed.includes(`AWS_${ending}`)) return undefined;
    }
    return new S3Client(options);
  });
}

/** Patches `Bun.which`. */
function patchWhich(): void {
  const { which } = Bun;
  Bun.which = (command, options) => which(command, { PATH: process.env.PATH ?? "", ...options });
}

/** To be called once the variables in `changed` have their new values. */
export function makeClientsFollow(changed: readonly string[]): void {
  if (changed.some((name) => REDIS_VARIABLES.includes(name))) patchRedis();
  if (changed.some(isS3Variable)) patchS3(changed);
  if (changed.includes("PATH")) patchWhich();
}
