// One cell of a page: its code, its buttons and its output. A hidden cell has only code.
(() => {
  const { element, makeEditor, Output } = heatlabLive;

  // Storage may be full or forbidden. Then edits last only as long as the page.
  function stored(action, key, ...value) {
    try {
      return localStorage[action](`heatlab ${location.pathname} ${key}`, ...value);
    } catch {
      return false;
    }
  }

  class Cell {
    constructor(facts, number, page) {
      Object.assign(this, facts, { original: facts.source, page, name: `cell ${number}` });
      this.root = document.querySelector(`article .live-${this.key}`);
      if (this.exercise && this.root) this.addEmptyCell();
      this.folded ||= !!this.root?.closest(".solution, .dropdown, details");
      this.printed = this.root?.querySelector(".cell_output");
      this.input = this.root?.querySelector(".cell_input");
      if (!this.input) return;
      this.listing = this.input.firstElementChild;
      this.input.classList.add("live-input");
      this.addButtons();
      const kept = stored("getItem", this.key);
      if (typeof kept === "string") this.setSource(kept);
    }

    get edited() {
      return this.source !== this.original;
    }

    addEmptyCell() {
      const exercise = this.root;
      this.name = `your work on ${exercise.querySelector(".caption-number")?.textContent.trim() || "the exercise"}`;
      this.placeholder = "# Work here. The names from the cells above are ready to use.";
      const listing = element("div", { className: "highlight" }, element("pre", {}, this.placeholder));
      this.root = element("div", { className: "cell live-exercise" }, element("div", { className: "cell_input" }, listing));
      exercise.append(this.root);
    }

    addButtons() {
      const button = (text, onclick) => {
        const made = element("button", { type: "button", className: "live-button", onclick }, text);
        made.setAttribute("aria-label", `${text} ${this.name}`);
        return made;
      };
      this.runButton = button("Run", () => this.page.run(this));
      this.runButton.title = "Shift+Enter";
      this.editButton = button("Edit", () => this.edit());
      this.undoButton = button(this.exercise ? "Clear" : "Restore", () => this.restore(true));
      this.undoButton.hidden = true;
      this.state = element("span", { className: "live-state" });
      this.input.append(element("div", { className: "live-buttons" }, this.runButton, this.editButton, this.undoButton, this.state));
      this.listing.addEventListener("click", (event) => {
        // A finger that touches the code is more often scrolling it, and a drag is selecting it.
        const wanted = this.exercise || event.pointerType !== "touch";
        if (wanted && getSelection().isCollapsed && event.target.closest("pre")) this.edit(event);
      });
    }

    async edit(click) {
      if (!(await this.page.openEditors())) return;
      this.openEditor();
      this.editor.focus();
      if (!click) return this.editor.navigateFileEnd();
      const { row, column } = this.editor.renderer.screenToTextCoordinates(click.clientX, click.clientY);
      this.editor.selection.moveTo(row, column);
    }

    openEditor() {
      if (this.editor || !this.input) return;
      const host = element("div", { className: "live-editor tex2jax_ignore mathjax_ignore" });
      this.listing.replaceWith(host);
      this.editor = makeEditor(host, {
        source: this.source,
        label: `Code of ${this.name}`,
        placeholder: this.placeholder,
        onChange: (source) => this.setSource(source),
        onRun: () => this.page.run(this),
      });
      this.editor.resize(true);
    }

    setSource(source) {
      this.source = source;
      if (!this.editor) this.listing.querySelector("pre").textContent = source || this.placeholder || "";
      const saved = this.edited ? stored("setItem", this.key, source) : stored("removeItem", this.key);
      this.unsaved = this.edited && saved === false;
      this.undoButton.hidden = !this.edited;
      this.page.changed();
    }

    // The editor's own undo brings the reader's text back.
    restore(byReader) {
      if (this.edited && this.editor) this.editor.setValue(this.original, 1);
      else if (this.edited) this.setSource(this.original);
      this.output?.root.remove();
      this.output = this.ranWith = null;
      this.root?.classList.remove("live-ran");
      if (byReader) this.runButton.focus();
      this.page.changed();
    }

    newOutput() {
      this.output?.root.remove();
      this.output = new Output();
      this.root?.append(this.output.root);
      this.root?.classList.add("live-ran");
      return this.output;
    }

    // `edits` stands for the reader's changes to this cell and those above it.
    showState(edits) {
      if (!this.state) return;
      const shown = this.output ? this.output.root.children.length : this.printed;
      const stale = shown && (this.ranWith ?? "") !== edits;
      const words = [this.edited && !this.exercise && "Edited.", this.unsaved && "This browser cannot save it.", stale && "Run to update the output."];
      const text = this.busy ?? words.filter(Boolean).join(" ");
      if (this.state.textContent !== text) this.state.textContent = text;
    }

    reveal() {
      this.root?.querySelector("details")?.setAttribute("open", "");
      this.root?.closest(".toggle-hidden")?.querySelector(".toggle-button")?.click();
      this.root?.scrollIntoView({ block: "center" });
      this.runButton?.focus({ preventScroll: true });
    }
  }

  heatlabLive.Cell = Cell;
})();
