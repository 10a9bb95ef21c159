// What JupyterLite's kernel takes for Pyodide, so that it has the book's checked and kept copy.
import { startPython } from "./runtime.js";

const channel = new BroadcastChannel(`heatlab ${new URL(".", import.meta.url).pathname}`);
let idle = "Starting Python";
const report = (progress) => channel.postMessage({ text: idle, ...progress });
// Nearly every assignment starts with these, and its kernel cannot download while a cell runs.
const AHEAD = "import pyodide_kernel\nimport micropip\nimport heatlab\nimport matplotlib";

export async function loadPyodide({ stdout, stderr }) {
  try {
    report({});
    const { pyodide, keepCompiled } = await startPython({ report, code: AHEAD, options: { stdout, stderr } });
    pyodide.runPython("import pyodide_kernel; pyodide_kernel.ipython_shell.Completer.use_jedi = False");
    setInterval(keepCompiled, 10_000);
    idle = "";
    report({});
    return pyodide;
  } catch (error) {
    report({ failure: String(error?.message ?? error).trim().split("\n").pop() });
    throw error;
  }
}
