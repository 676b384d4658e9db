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

export const S3_CREDENTIALS: readonly string[] = [
  "S3_ACCESS_KEY_ID",
  "S3_SECRET_ACCESS_KEY",
  "AWS_ACCESS_KEY_ID",
  "AWS_SECRET_ACCESS_KEY",
];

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

/** Patches `Bun.s3`. `changedEndings` are those of the options whose variables differ from those at the start. */
function patchS3(changedEndings: readonly string[]): void {
  const { S3Client } = Bun;
  if (!S3Client) return;
  Bun.s3 = clientOrRefusal("Bun.s3", () => {
    const options: Record<string, string> = {};
    for (const [option, ending] of Object.entries(S3_OPTIONS)) {
      const value = process.env[`S3_${ending}`] || process.env[`AWS_${ending}`];
      if (value) options[option] = value;
      // For an option that it is not given, a client goes back to the value from the start.
      else if (changedEndings.includes(ending)) return undefined;
    }
    return new S3Client(options);
  });
}

/** Patches `Bun.which`. */
function patchWhich(): void {
  const { which } = Bun;
  Bun.which = (command, options) => which(command, { PATH: process.env.PATH ?? "", ...options });
}

/** To be called before the config is written. It gives the function to call afterwards, which makes the clients follow. */
export function prepareClients(isChanged: (name: string) => boolean): () => void {
  const changesRedis = REDIS_VARIABLES.some(isChanged);
  const s3Endings = Object.values(S3_OPTIONS).filter((ending) =>
    isChanged(`S3_${ending}`) || isChanged(`AWS_${ending}`)
  );
  const changesPath = isChanged("PATH");
  return () => {
    if (changesRedis) patchRedis();
    if (s3Endings.length > 0) patchS3(s3Endings);
    if (changesPath) patchWhich();
  };
}
