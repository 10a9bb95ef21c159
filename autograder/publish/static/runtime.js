// Starts Pyodide in a worker, for the book's pages and for JupyterLite alike.
import { Downloads } from "./downloads.js";

const home = new URL("../python/", import.meta.url);

// `code` is what is about to run. Its imports are downloaded while Python starts.
export async function startPython({ report, code, options = {} }) {
  const reply = await fetch(new URL("runtime.json", home), { cache: "no-cache" }).catch(() => null);
  if (!reply?.ok) throw new Error(`Could not reach ${home.host} for the list of Python's files.`);
  const { info, core, packages } = await reply.json();
  const hashes = [...Object.values(core), ...Object.values(packages)].map((file) => file.sha256);
  const compiledKey = `compiled-${hashes.map((hash) => hash.slice(0, 8)).join("")}`;
  const downloads = new Downloads(home, report);
  await downloads.open([...hashes, compiledKey]);

  function downloadImports(source) {
    const lines = source.matchAll(/^\s*(?:import|from)\s+(\w+)/gm);
    const modules = new Set([...lines].map((line) => line[1]));
    const names = new Set(Object.keys(packages).filter((n) => packages[n].imports.some((m) => modules.has(m))));
    for (const name of names) packages[name].depends.forEach((other) => names.add(other));
    return Promise.all([...names].map((name) => downloads.get(packages[name])));
  }

  const parts = Promise.all(Object.keys(core).map(async (name) => [name, await downloads.get(core[name])]));
  const libraries = downloadImports(`import heatlab_page\nimport IPython\n${code}`);
  libraries.catch(() => {}); // reported below, unless the core fails first
  const pyodide = await boot(Object.fromEntries(await parts), info, options);
  await libraries;
  report({ text: "Starting Python" });

  const bytes = async (key) => downloads.blobs.has(key) && new Uint8Array(await downloads.blobs.get(key).arrayBuffer());
  const extractDir = pyodide.runPython("import sysconfig; sysconfig.get_path('purelib')");
  pyodide.unpackArchive(await bytes(packages.book.sha256), "zip", { extractDir });
  const { Importer, CompiledCode } = pyodide.pyimport("heatlab_page.importer");
  const importer = Importer(pyodide.toPy(packages), (name) => downloads.getNow(packages[name], name));
  pyodide.pyimport("sys").meta_path.append(importer);
  importer.find_spec("matplotlib_inline"); // matplotlib looks for it among what is installed
  const compiled = CompiledCode(await bytes(compiledKey));

  async function keepCompiled() {
    const archive = downloads.cache && compiled.if_grown();
    if (!archive) return;
    const blob = new Blob([archive.toJs()]);
    archive.destroy();
    await downloads.keep(compiledKey, blob);
  }
  return { pyodide, downloadImports, keepCompiled };
}

// Pyodide checks none of its own core, so it is given the copies that have been checked.
async function boot(blobs, info, options) {
  const address = (name, type) => URL.createObjectURL(new Blob([blobs[name]], { type }));
  const { loadPyodide } = await import(address("pyodide.mjs", "text/javascript"));
  const { default: createPyodideModule } = await import(address("pyodide.asm.mjs", "text/javascript"));
  const wasm = address("pyodide.asm.wasm", "application/wasm");
  const plainFetch = globalThis.fetch;
  globalThis.fetch = (url, ...rest) => plainFetch(`${url}`.endsWith("/pyodide.asm.wasm") ? wasm : url, ...rest);
  // Where WebAssembly cannot be compiled, Pyodide only logs it, and waits for ever.
  const plainInstantiate = WebAssembly.instantiateStreaming;
  const refused = new Promise((_, reject) => {
    WebAssembly.instantiateStreaming = (...all) =>
      plainInstantiate(...all).catch((error) => {
        reject(new Error(`This browser cannot run Python, and may need updating: ${error.message}`));
        throw error;
      });
  });
  try {
    return await Promise.race([
      refused,
      loadPyodide({
        ...options,
        createPyodideModule,
        indexURL: home.href,
        packageBaseUrl: home.href,
        stdLibURL: address("python_stdlib.zip", "application/zip"),
        lockFileContents: { info, packages: {} },
      }),
    ]);
  } finally {
    globalThis.fetch = plainFetch;
    WebAssembly.instantiateStreaming = plainInstantiate;
  }
}
