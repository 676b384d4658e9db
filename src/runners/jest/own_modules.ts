import { builtin, realProcess } from "../../host/builtin.ts";

/** The modules of the process itself. In a sandbox, Jest gives a `createRequire` of its own. */
function requireFrom(path: string): NodeJS.Require {
  const modules = realProcess().getBuiltinModule?.("node:module") ?? builtin("node:module");
  return modules.createRequire(path);
}

/**
 * The exports of the package `name`, as Jest's own package `user` gets it. There are none unless this process has
 * loaded `user`. A package manager may keep both out of the project's reach.
 */
export function moduleOfJest<T>(name: string, user: string): Partial<T> | undefined {
  const loaded = Object.keys(requireFrom(realProcess().execPath).cache);
  const path = loaded.find((each) => each.replaceAll("\\", "/").includes(`/${user}/`));
  if (!path) return undefined;
  try {
    return requireFrom(path)(name);
  } catch {
    // The caller finds that it lacks what it needs.
    return {};
  }
}
