// With --isolate, each test file gets fresh globals and a fresh environment. Only blobs and the process's title last. So
// the memory is a blob, and the title carries its address from the end of one file to the start of the next. While a
// test runs, the title is as it would be without testenv, and nothing leads to the blob.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../../host/builtin.ts";
import type { Memory } from "../../run/context.ts";
import type { BunTest } from "./test_module.ts";

declare const Bun: {
  readonly main: string;
  peek(promise: unknown): unknown;
  readonly hash: { crc32(text: string): number };
};

const MARK = " testenv:";

function takeAddressFromTitle(): string | undefined {
  const [title, address] = process.title.split(MARK);
  if (address) process.title = title;
  return address;
}

/** A line has a key, a tab and the text. The texts are JSON already, and would be slow to read if they were escaped again. */
function toBlobText(texts: Map<string, string>): string {
  return Array.from(texts, ([key, text]) => `${key}\t${text}`).join("\n");
}

function readBlob(address: string): Map<string, string> {
  const texts = new Map<string, string>();
  const whole = Bun.peek(builtin("node:buffer").resolveObjectURL(address)?.text());
  if (typeof whole !== "string") return texts;
  for (const line of whole.split("\n")) {
    const tab = line.indexOf("\t");
    texts.set(line.slice(0, tab), line.slice(tab + 1));
  }
  return texts;
}

export interface BunMemory extends Memory {
  /** The preload has run for an earlier file of this process, so each file has a preload of its own. */
  readonly isHandedOn: boolean;
}

export function openMemory(test: BunTest): BunMemory {
  let address = takeAddressFromTitle();
  const texts = address ? readBlob(address) : new Map<string, string>();
  let hasChanged = false;
  // Taken now, before a test can mock them.
  const { Blob } = globalThis;
  const { createObjectURL } = URL;

  const firstFile = Bun.main;

  test.afterAll(() => {
    // One preload has served several files, so no other is coming.
    if (Bun.main !== firstFile) return;
    if (hasChanged) address = createObjectURL(new Blob([toBlobText(texts)]));
    hasChanged = false;
    takeAddressFromTitle();
    if (address) process.title += MARK + address;
  });

  return {
    isHandedOn: address !== undefined,
    get: (key) => texts.get(key),
    set(key, text) {
      texts.set(key, text);
      hasChanged = true;
    },
    // Each file's code starts cold, which makes a loop over a whole environment slow. This has twenty bits too.
    checksum: (text) => Bun.hash.crc32(text) >>> 12,
  };
}
