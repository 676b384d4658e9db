// With --isolate, each test file gets fresh globals and a fresh environment. Only blobs and the process's title last. So
// the memory is a blob, and the title carries its address from the end of one file to the start of the next. While a
// test runs, the title is as it would be without testenv, and nothing leads to the blob.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../../host/builtin.ts";
import type { Memory } from "../../run/context.ts";
import type { BunTest } from "./test_module.ts";

declare const Bun: { peek(promise: unknown): unknown };

const MARK = " testenv:";

function takeAddressFromTitle(): string | undefined {
  const [title, address] = process.title.split(MARK);
  if (address) process.title = title;
  return address;
}

function readBlob(address: string): Record<string, string> {
  const text = Bun.peek(builtin("node:buffer").resolveObjectURL(address)?.text());
  return typeof text === "string" ? JSON.parse(text) : {};
}

export interface BunMemory extends Memory {
  /** The preload has run for an earlier file of this process, so each file has a preload of its own. */
  readonly isHandedOn: boolean;
}

export function openMemory(test: BunTest): BunMemory {
  let address = takeAddressFromTitle();
  const texts = address ? readBlob(address) : {};
  let hasChanged = false;
  // Taken now, before a test can mock them.
  const { Blob } = globalThis;
  const { createObjectURL } = URL;

  test.afterAll(() => {
    if (hasChanged) address = createObjectURL(new Blob([JSON.stringify(texts)]));
    hasChanged = false;
    takeAddressFromTitle();
    if (address) process.title += MARK + address;
  });

  return {
    isHandedOn: address !== undefined,
    get: (key) => texts[key],
    set(key, text) {
      texts[key] = text;
      hasChanged = true;
    },
  };
}
