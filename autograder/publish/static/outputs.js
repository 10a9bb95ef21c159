// Shows a kernel's outputs in the markup that the built book has for its own.
(() => {
  const MOST_TEXT = 200_000;
  const MOST_ITEMS = 300;

  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const plain = (text) => text.replace(/\x1b\[[0-9;]*[A-Za-z]/g, "");
  const block = (kind, text) =>
    element("div", { className: `output ${kind}` }, element("div", { className: "highlight" }, element("pre", { tabIndex: 0 }, plain(text))));

  function rich({ data, metadata }) {
    if (data["text/html"]) {
      const kind = data["text/markdown"] && !data["text/html"].includes("<style") ? "live-prose" : "output text_html";
      return element("div", { className: kind, innerHTML: data["text/html"] });
    }
    const type = ["image/png", "image/jpeg", "image/svg+xml"].find((name) => data[name]);
    if (type) {
      const content = type.endsWith("xml") ? `,${encodeURIComponent(data[type])}` : `;base64,${data[type]}`;
      const { alt = "A figure drawn by this cell", width } = metadata?.[type] ?? {};
      return element("figure", {}, element("img", { src: `data:${type}${content}`, alt, ...(width && { width }) }));
    }
    if (data["text/latex"]) {
      const latex = data["text/latex"].trim();
      const alone = latex.match(/^(\$\$?)([^$]*)\1$/);
      const text = alone ? `\\[${alone[2]}\\]` : latex.replace(/(\$\$?)([^$]+)\1/g, "\\($2\\)");
      return element("div", { className: "math" }, text);
    }
    return block("text_plain", data["text/plain"] ?? "");
  }

  class Output {
    root = element("div", { className: "cell_output live-output" });
    size = 0;

    add(output) {
      if (output.kind === "clear_output") {
        this.root.replaceChildren();
        Object.assign(this, { size: 0, full: false });
      } else if (output.kind === "error") {
        this.root.append(block("traceback", output.traceback.join("\n").replace(/^\S*-{20,}\S*\n/, "")));
      } else if (this.full) {
        return;
      } else if (output.kind === "cut" || this.size > MOST_TEXT || this.root.children.length > MOST_ITEMS) {
        this.full = true;
        this.say("The rest of the output is left out, because there is so much.");
      } else if (output.kind === "stream") {
        const last = this.root.lastElementChild;
        const kind = output.name === "stderr" ? "stderr" : "stream";
        const text = output.text.slice(0, MOST_TEXT + 1);
        this.size += text.length;
        if (last?.classList.contains(kind)) last.querySelector("pre").firstChild.appendData(plain(text));
        else this.root.append(block(kind, text));
      } else if (output.kind === "display_data") {
        this.root.append(rich(output));
      }
    }

    say(...sentence) {
      this.root.append(element("p", { className: "live-note" }, ...sentence));
    }

    async typeset() {
      if (!this.root.querySelector(".math")) return;
      await window.MathJax?.startup?.promise;
      await window.MathJax?.typesetPromise?.([this.root]);
    }
  }

  Object.assign((window.heatlabLive ??= {}), { element, Output });
})();
