export const IS_DENO: boolean = "Deno" in globalThis;

export const IS_BUN: boolean = "Bun" in globalThis;

/** Node, or what follows its interface, such as Jest's sandbox. */
export const IS_NODE: boolean = !IS_DENO && !IS_BUN;
