// The two places where cells run. Each has start(code), run(code, onOutput), rest() and stop().
// run gives whether the cell succeeded. After stop, whatever was waiting fails, and it is of no use.
(() => {
  const here = new URL(".", document.currentScript.src);

  class Kernel {
    waiting = new Map();
    count = 0;

    constructor(onProgress) {
      this.onProgress = onProgress;
    }

    expect(id) {
      if (this.ended) return Promise.reject(this.ended);
      return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
    }

    settle(id, result, failure) {
      const promise = this.waiting.get(id);
      this.waiting.delete(id);
      if (failure) promise?.reject(new Error(failure));
      else promise?.resolve(result);
    }

    stop(why = "Stopped.") {
      this.ended ??= new Error(why);
      this.close();
      for (const id of [...this.waiting.keys()]) this.settle(id, null, why);
    }
  }

  // Pyodide. A running cell cannot be interrupted on a plain web server, so its worker is ended.
  class BrowserKernel extends Kernel {
    async start(code) {
      if (location.protocol === "file:") {
        throw new Error("Cells cannot run in a page that is opened as a file. Publish the book, or use heatlab book --serve.");
      }
      if (!window.WebAssembly) throw new Error("Python needs WebAssembly, which is switched off in this browser.");
      this.worker = new Worker(new URL("worker.js", here), { type: "module" });
      this.worker.onerror = (event) => this.stop(event.message || `Could not load Python's scripts from ${here.host}.`);
      this.worker.onmessage = ({ data }) => {
        if (this.ended) return;
        if (data.progress) this.onProgress(data.progress);
        else if (data.output) this.onOutput?.(data.output);
        else this.settle(data.id, data.result, data.failure);
      };
      await this.ask("start", code);
    }

    ask(action, code) {
      this.worker.postMessage({ id: ++this.count, action, code });
      return this.expect(this.count);
    }

    run(code, onOutput) {
      this.onOutput = onOutput;
      return this.ask("run", code);
    }

    rest() {
      this.ask("rest").catch(() => {});
    }

    close() {
      this.worker?.terminate();
    }
  }

  // A kernel of the Jupyter server behind `heatlab book --serve`.
  class ServerKernel extends Kernel {
    async start() {
      const reply = await fetch(new URL("token.json", here), { redirect: "manual" });
      if (!reply.ok) throw new Error("To run code, open the address that heatlab book --serve printed.");
      const { token, path } = await reply.json();
      this.headers = { Authorization: `token ${token}` };
      const made = await fetch("/api/kernels", { method: "POST", headers: this.headers });
      if (!made.ok) throw new Error(`The server could not start Python: status ${made.status}.`);
      this.address = `/api/kernels/${(await made.json()).id}`;
      if (this.ended) this.close();
      if (this.ended) throw this.ended;
      addEventListener("pagehide", () => this.stop());
      this.socket = new WebSocket(`ws://${location.host}${this.address}/channels?token=${token}`);
      this.socket.onopen = () => this.settle("open");
      this.socket.onclose = () => this.stop("The connection to heatlab book --serve was lost.");
      this.socket.onmessage = ({ data }) => typeof data === "string" && this.receive(JSON.parse(data));
      await this.expect("open");
      await this.run(`import sys; sys.path.insert(0, ${JSON.stringify(path)})`);
    }

    receive({ header: { msg_type: kind }, parent_header: parent, content }) {
      if (["restarting", "dead"].includes(content.execution_state)) this.stop("Python has crashed.");
      if (!this.waiting.has(parent.msg_id)) return;
      if (kind === "error") this.failed = true;
      if (content.execution_state === "idle") this.settle(parent.msg_id, !this.failed);
      else this.onOutput?.({ ...content, kind: kind === "execute_result" ? "display_data" : kind });
    }

    run(code, onOutput) {
      Object.assign(this, { onOutput, failed: false });
      const header = { msg_id: `${++this.count}`, msg_type: "execute_request", session: this.address, version: "5.3" };
      const content = { code, silent: false, allow_stdin: false, stop_on_error: false };
      this.socket.send(JSON.stringify({ channel: "shell", header, parent_header: {}, metadata: {}, content }));
      return this.expect(header.msg_id);
    }

    rest() {}

    close() {
      if (this.address) fetch(this.address, { method: "DELETE", keepalive: true, headers: this.headers }).catch(() => {});
      this.address = null;
      this.socket?.close();
    }
  }

  (window.heatlabLive ??= {}).kernels = { browser: BrowserKernel, server: ServerKernel };
})();
