// Makes a page's cells editable and runnable. Nothing is downloaded until the reader asks.
(() => {
  const { element, loadEditor, kernels, Cell } = heatlabLive;
  const Kernel = kernels[window.heatlabKernel];
  const data = document.getElementById("live-cells");
  if (!Kernel || !data) return;

  class Page {
    cells = [];
    ran = []; // what the kernel has run since it was last emptied, in the page's order
    queue = Promise.resolve();
    waiting = new Set();
    turn = 0; // Stop ends a turn, and with it all that was asked for in it

    constructor() {
      const button = (text, onclick) => element("button", { type: "button", className: "live-button", onclick }, text);
      this.status = element("span", { className: "live-status" });
      this.status.setAttribute("role", "status");
      this.amount = element("span");
      this.progress = element("progress", { hidden: true });
      this.progress.setAttribute("aria-label", "Progress");
      this.stopButton = button("Stop", () => this.stop());
      this.resetButton = button("Reset page", () => this.reset());
      const words = element("span", { className: "live-words" }, this.status, this.amount);
      this.bar = element("div", { className: "live-bar", hidden: true }, words, this.progress, this.stopButton, this.resetButton);
      document.querySelector("article").append(this.bar);
      this.cells = JSON.parse(data.textContent).map((facts, index) => new Cell(facts, index + 1, this));
      this.changed();
      if (this.cells.some((cell) => cell.edited)) {
        this.say("Your edits from last time are back.");
        this.openEditors();
      }
    }

    say(text, { fraction, busy = false } = {}) {
      // A screen reader is told each step, but not each megabyte.
      const [, step, amount] = busy ? text.match(/^([^:]*)(.*)$/s) : [, text, ""];
      if (this.status.textContent !== step) this.status.textContent = step;
      this.amount.textContent = amount;
      if (this.bar.hidden) document.documentElement.style.scrollPaddingBottom = "5rem";
      this.bar.hidden = false;
      if (!busy && document.activeElement === this.stopButton) this.resetButton.focus();
      this.stopButton.hidden = !busy;
      this.progress.hidden = fraction === undefined;
      this.progress.value = fraction ?? 0;
    }

    // The reader's changes that bear on a cell, as one string.
    editsUpTo(cell) {
      const above = this.cells.slice(0, this.cells.indexOf(cell)).filter((other) => !other.passedOver);
      return [...above, cell].filter((other) => other.edited).map((other) => other.key + other.source).join("\0");
    }

    changed() {
      for (const cell of this.cells) cell.showState(this.editsUpTo(cell));
    }

    async openEditors() {
      try {
        await loadEditor();
      } catch (error) {
        this.say(error.message);
        return false;
      }
      // Each editor costs a layout of the whole page, so it opens only when it comes into view.
      if (!this.watcher) {
        const cellOf = new Map(this.cells.filter((cell) => cell.input).map((cell) => [cell.input, cell]));
        this.watcher = new IntersectionObserver((seen) => seen.forEach((x) => x.isIntersecting && cellOf.get(x.target).openEditor()));
        for (const input of cellOf.keys()) this.watcher.observe(input);
      }
      if (this.bar.hidden) this.say("Shift+Enter runs a cell. Escape leaves it.");
      return true;
    }

    run(cell) {
      if (this.waiting.has(cell)) return;
      const turn = this.turn;
      this.waiting.add(cell);
      this.mark(cell, "Waiting…");
      this.queue = this.queue.then(async () => {
        if (turn !== this.turn) return;
        this.waiting.delete(cell);
        this.mark(cell, "Running…");
        try {
          this.say(await this.runWithNeeds(cell));
          if (!this.waiting.size) this.kernel.rest();
        } catch (error) {
          if (turn === this.turn) this.stop(`${error.message} Press Run to try again.`);
        }
        this.mark(cell, this.waiting.has(cell) ? "Waiting…" : null);
      });
      this.openEditors();
    }

    mark(cell, busy) {
      cell.busy = busy;
      this.changed();
    }

    async start(code) {
      this.doing = "Starting Python";
      this.say(this.doing, { busy: true });
      this.kernel = new Kernel(({ text, fraction }) => this.say(text ?? this.doing, { fraction, busy: true }));
      this.ran = [];
      await this.kernel.start(code);
      await this.quietly("__import__('heatlab_page.display').display.prepare()");
    }

    // Runs the page's own code, and gives what that prints.
    async quietly(code) {
      let printed = "";
      const take = (output) => (printed += output.name === "stdout" ? output.text : output.traceback?.at(-1) ?? "");
      if (await this.kernel.run(code, take)) return printed;
      throw new Error(printed.replace(/\x1b\[[0-9;]*m/g, ""));
    }

    // A chapter reuses names such as k and L. So the kernel goes on only if all that it has run lies
    // above what is still to run. Otherwise it forgets its names, and starts again from the top.
    async plan(target) {
      const above = this.cells.slice(0, this.cells.indexOf(target)).filter((cell) => !cell.passedOver);
      const all = [...above, target].map((cell) => ({ cell, source: cell.source, edits: this.editsUpTo(cell) }));
      if (!this.kernel) await this.start(all.map((step) => step.source).join("\n"));
      const question = JSON.stringify([all.map((step) => step.source), all.map(({ cell }) => cell.folded && !cell.edited)]);
      const answer = await this.quietly(
        `__import__("sys").stdout.write(str(__import__("heatlab_page.needs").needs.needed(*__import__("json").loads(${JSON.stringify(question)}))));`,
      );
      const steps = JSON.parse(answer.match(/\[.*\]/)[0]).map((index) => all[index]);
      const rest = steps.filter((step) => step.cell === target || !this.ran.some((done) => done.cell === step.cell));
      const first = this.cells.indexOf(rest[0].cell);
      const holds = ({ cell, source, ok }) => ok && !cell.passedOver && source === cell.source && this.cells.indexOf(cell) < first;
      if (this.ran.every(holds)) return rest;
      await this.quietly("__import__('IPython').get_ipython().reset()");
      this.ran = [];
      return steps;
    }

    async runWithNeeds(target) {
      this.say((this.doing = "Running"), { busy: true });
      const steps = await this.plan(target);
      for (const [index, step] of steps.entries()) {
        const { cell, source, edits } = step;
        this.doing = cell === target ? "Running" : `Running the cells above: ${index + 1} of ${steps.length - 1}`;
        this.say(this.doing, { busy: true });
        // A cell above keeps the book's own output, unless an edit may have changed it.
        let output = cell === target || edits || cell.output ? cell.newOutput() : null;
        const held = [];
        cell.ranWith = output ? "unfinished" : cell.ranWith;
        this.ran.push(step);
        step.ok = await this.kernel.run(source, (message) => (output ? output.add(message) : held.push(message)));
        if (!step.ok && !output) {
          output = cell.newOutput();
          held.forEach((message) => output.add(message));
        }
        if (output) cell.ranWith = edits;
        await output?.typeset();
        if (step.ok) continue;
        if (cell === target) return "The cell failed.";
        const show = element("button", { type: "button", className: "live-button", onclick: () => cell.reveal() }, "Show that cell");
        const report = target.newOutput();
        report.say("This cell did not run, because one above it failed. ", cell.root ? show : "");
        if (!cell.root) held.forEach((message) => report.add(message));
        return "A cell above failed.";
      }
      return "Done.";
    }

    stop(why = "Stopped. Python starts afresh when you next press Run.") {
      this.turn += 1;
      this.kernel?.stop();
      this.kernel = null;
      this.waiting.clear();
      for (const cell of this.cells) cell.busy = null;
      this.changed();
      this.say(why);
    }

    reset() {
      const edited = this.cells.some((cell) => cell.edited);
      if (edited && !confirm("Put this page back as it was? Your edits and your work on its exercises will be lost.")) return;
      this.stop("The page is as it was.");
      for (const cell of this.cells) cell.restore();
    }
  }

  new Page();
})();
