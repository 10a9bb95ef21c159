// Runs a page's cells, away from the page, so that an endless loop can be ended from outside.
import { startPython } from "./runtime.js";

const MOST_MESSAGES = 20_000; // for one cell; more would keep the page from hearing Stop
const report = (progress) => postMessage({ progress });
let python, runCell, sent;

function post(json) {
  if (++sent <= MOST_MESSAGES) postMessage({ output: JSON.parse(json) });
  else if (sent === MOST_MESSAGES + 1) postMessage({ output: { kind: "cut" } });
  else if (json.startsWith('{"kind": "error"')) postMessage({ output: JSON.parse(json) });
}

const actions = {
  async start(code) {
    python = await startPython({ report, code });
    runCell = python.pyodide.pyimport("heatlab_page.shell").start(post);
  },
  async run(code) {
    await python.downloadImports(code);
    report({});
    sent = 0;
    return runCell(code);
  },
  rest: () => python.keepCompiled(),
};

let queue = Promise.resolve();
onmessage = ({ data: { id, action, code } }) => {
  queue = queue
    .then(() => actions[action](code))
    .then(
      (result) => postMessage({ id, result }),
      (error) => postMessage({ id, failure: String(error?.message ?? error).trim().split("\n").pop() }),
    );
};
