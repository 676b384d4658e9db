// JSR cannot be reached from a test, so the real `deno publish` sends both packages to a registry on loopback.
import { transformSync } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import process from "node:process";
import { buffer } from "node:stream/consumers";
import { checkout } from "../../scripts/packed.ts";
import { project } from "./project.ts";

/** The files of an upload, by their paths from its root, each with a slash in front. */
function unpack(tarball) {
  const { root } = project({});
  execFileSync("tar", ["xz", "-C", root], { input: tarball });
  const entries = fs.readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => path.join(entry.parentPath, entry.name));
  return new Map(paths.map((file) => [file.slice(root.length), fs.readFileSync(file)]));
}

function exportsOf(files) {
  const { exports } = JSON.parse(files.get("/deno.json"));
  return typeof exports === "string" ? { ".": exports } : exports;
}

/** What the registry serves for one version of a package, by address. */
function pagesOf(name, version, files) {
  const manifest = {};
  const pages = new Map();
  for (const [file, bytes] of files) {
    manifest[file] = { size: bytes.length, checksum: `sha256-${createHash("sha256").update(bytes).digest("hex")}` };
    pages.set(`/@testenv/${name}/${version}${file}`, bytes);
  }
  pages.set(`/@testenv/${name}/${version}_meta.json`, JSON.stringify({ manifest, exports: exportsOf(files) }));
  const meta = { scope: "testenv", name, latest: version, versions: { [version]: {} } };
  pages.set(`/@testenv/${name}/meta.json`, JSON.stringify(meta));
  return pages;
}

/** Gives what was published, by the package's short name, and the environment in which Deno uses this registry. */
export async function publishToJsr() {
  const published = {};
  const pages = new Map();

  async function pageFor(request) {
    const address = request.url.split("?")[0];
    const upload = /^\/api\/scopes\/testenv\/packages\/(?<name>\w+)\/versions\/(?<version>.+)/.exec(address)?.groups;
    if (upload && request.method === "POST") {
      published[upload.name] = unpack(await buffer(request));
      for (const [each, page] of pagesOf(upload.name, upload.version, published[upload.name])) pages.set(each, page);
      return JSON.stringify({ id: "1", status: "success", error: null });
    }
    if (!upload && address.startsWith("/api/scopes/")) return JSON.stringify({ latestVersion: null });
    return pages.get(address);
  }

  const server = http.createServer(async (request, response) => {
    const page = await pageFor(request);
    const type = request.url.endsWith(".ts") ? "text/typescript" : "application/json";
    response.writeHead(page ? 200 : 404, { "content-type": type });
    response.end(page ?? JSON.stringify({ code: "notFound", message: "" }));
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");

  // Deno fetches the npm dependencies itself, and may need the caller's proxy and certificate settings for that.
  const { PATH: _, NODE_TEST_CONTEXT: __, ...settings } = process.env;
  const cache = project({});
  const env = {
    ...settings,
    JSR_URL: `http://127.0.0.1:${server.address().port}/`,
    NO_PROXY: "127.0.0.1",
    DENO_DIR: path.join(cache.root, "deno"),
  };
  const publish = "deno publish --quiet --no-check --allow-dirty --no-provenance --token made-up";
  await cache.ok(`cd "${checkout}" && ${publish} && ${publish} --config src/cli/deno.json`, { env });
  return { published, env };
}

/** The core as JSR's npm layer serves it: an ES module that ends in .js for each source file, and nothing else. */
export function npmLayerOf(files) {
  const toJs = (file) => file.replace(/\.ts$/, ".js");
  const exports = Object.entries(exportsOf(files)).map(([name, file]) => [name, { default: toJs(file) }]);
  const layer = {
    "package.json": JSON.stringify({
      name: "@jsr/testenv__core",
      type: "module",
      exports: Object.fromEntries(exports),
    }),
  };
  for (const [file, bytes] of files) {
    if (!file.endsWith(".ts")) continue;
    const { code } = transformSync(String(bytes), { loader: "ts" });
    const withJsPaths = code.replace(/"(\.\.?\/[^"]*)\.ts"/g, '"$1.js"');
    layer[toJs(file.slice(1))] = withJsPaths.replace(/"npm:\/?(@?[^@"]+)@[^/"]+/g, '"$1');
  }
  return layer;
}
