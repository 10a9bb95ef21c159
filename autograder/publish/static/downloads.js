// Downloads the runtime's files in a worker: checked against their hashes, and kept in the browser.

const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
const PATIENCE = 60_000; // milliseconds with no byte received

export class Downloads {
  // `report` is told of progress, as { text, fraction }, and as {} when all has come.
  constructor(home, report) {
    Object.assign(this, { home, report, blobs: new Map(), pending: new Map(), done: 0, total: 0 });
  }

  // Finds what earlier visits kept, and deletes all but `wanted`. A private window may keep nothing.
  async open(wanted) {
    try {
      this.cache = await caches.open(`heatlab ${this.home.pathname}`);
      for (const request of await this.cache.keys()) {
        const key = request.url.split("/").pop();
        if (wanted.includes(key)) this.blobs.set(key, await (await this.cache.match(request)).blob());
        else await this.cache.delete(request);
      }
    } catch {
      this.cache = null;
    }
  }

  async keep(key, blob) {
    this.blobs.set(key, blob);
    await this.cache?.put(new URL(key, this.home), new Response(blob)).catch(() => {});
  }

  async get(file) {
    if (this.blobs.has(file.sha256)) return this.blobs.get(file.sha256);
    if (!this.pending.has(file)) {
      if (!this.pending.size) this.done = this.total = 0;
      this.total += file.size;
      this.pending.set(file, this.download(file).finally(() => this.pending.delete(file)));
      this.pending.get(file).then(() => this.pending.size || this.report({}), () => {});
    }
    return this.pending.get(file);
  }

  async download(file) {
    const url = new URL(file.url, this.home);
    const control = new AbortController();
    const watch = () => setTimeout(() => control.abort(), PATIENCE);
    const chunks = [];
    let timer = watch();
    let reply;
    try {
      reply = await fetch(url, { signal: control.signal });
      for (let part, reader = reply.ok && reply.body.getReader(); reader && !(part = await reader.read()).done; ) {
        clearTimeout(timer);
        timer = watch();
        chunks.push(part.value);
        this.done += part.value.length;
        const text = `Downloading Python: ${megabytes(this.done)} of ${megabytes(this.total)} MB`;
        if (text !== this.said) this.report({ text: (this.said = text), fraction: this.done / this.total });
      }
    } catch {
      throw new Error(failure(url, 0));
    } finally {
      clearTimeout(timer);
    }
    if (!reply.ok) throw new Error(failure(url, reply.status));
    const blob = new Blob(chunks);
    if (!(await hasHash(blob, file.sha256))) {
      await fetch(url, { cache: "reload" }).catch(() => {}); // or the browser would offer it again
      throw new Error(`${nameOf(url)} from ${url.host} has the wrong hash, so it was not used.`);
    }
    await this.keep(file.sha256, blob);
    return blob;
  }

  // For an import in the middle of a cell, which cannot wait for a promise. Gives the bytes, whose
  // hash the caller checks, or a sentence on why there are none.
  getNow(file, name) {
    const url = new URL(file.url, this.home);
    const blob = this.blobs.get(file.sha256);
    if (blob) return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
    this.report({ text: `Downloading ${name}: ${megabytes(file.size)} MB` });
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.responseType = "arraybuffer";
    try {
      request.send();
    } catch {
      return failure(url, 0);
    } finally {
      this.report({});
    }
    if (request.status !== 200) return failure(url, request.status);
    const fresh = new Blob([request.response]);
    hasHash(fresh, file.sha256).then((whole) => whole && this.keep(file.sha256, fresh));
    return new Uint8Array(request.response);
  }
}

const nameOf = (url) => url.pathname.split("/").pop();

function failure(url, status) {
  const cause = status ? `it answered with status ${status}` : "there is no connection, or it is blocked";
  return `Could not download ${nameOf(url)} from ${url.host}: ${cause}.`;
}

// crypto.subtle is missing on a site without HTTPS. The check that fetch makes is not.
async function hasHash(blob, hex) {
  const digest = btoa(hex.replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16))));
  const url = URL.createObjectURL(blob);
  const whole = await fetch(url, { integrity: `sha256-${digest}` }).then(() => true, () => false);
  URL.revokeObjectURL(url);
  return whole;
}
