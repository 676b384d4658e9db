/**
 * Calls `listener` after each assignment to a property. It patches `owner`, so it is only for a runner that has no
 * hook for what the assignment means. It takes the place of an earlier listener, such as that of the last test file.
 */
export function onSet<T extends object, K extends keyof T>(owner: T, key: K, listener: (value: T[K]) => void): void {
  let current = owner[key];
  Object.defineProperty(owner, key, {
    configurable: true,
    enumerable: true,
    get: () => current,
    set(value: T[K]) {
      current = value;
      listener(value);
    },
  });
}
