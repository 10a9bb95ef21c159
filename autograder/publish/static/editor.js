// The Ace editor, loaded when a reader first wants it.
(() => {
  const here = new URL(".", document.currentScript.src);
  let loading;

  function script(name) {
    return new Promise((onload, reject) => {
      const onerror = () => reject(new Error(`Could not load the editor from ${here.host}. Check your connection, and try again.`));
      document.head.append(heatlabLive.element("script", { src: new URL(name, here), onload, onerror }));
    });
  }

  function loadEditor() {
    loading ??= script("ace.js").then(() => script("mode-python.js"));
    return loading.catch((error) => {
      loading = null;
      throw error;
    });
  }

  // Tab indents only after Enter or a click. Escape leaves, and Tab then goes on through the page.
  function makeEditor(host, { source, label, placeholder, onChange, onRun }) {
    const editor = ace.edit(host, {
      value: source,
      placeholder,
      mode: "ace/mode/python",
      minLines: placeholder ? 3 : 1,
      maxLines: Infinity,
      wrap: true,
      showGutter: false,
      showPrintMargin: false,
      highlightActiveLine: false,
      useWorker: false,
      enableKeyboardAccessibility: true,
      textInputAriaLabel: label,
    });
    editor.renderer.setScrollMargin(10, 10);
    editor.renderer.setPadding(14);
    editor.renderer.scroller.setAttribute("aria-label", `${label}. Press Enter to edit, and Escape to leave.`);
    // These would load more of Ace than the site has, or take the browser's own keys.
    editor.commands.removeCommands(["find", "replace", "showSettingsMenu", "gotoline", "openCommandPalette", "goToNextError", "goToPreviousError"]);
    editor.commands.addCommand({ name: "run", bindKey: { win: "Shift-Enter|Ctrl-Enter", mac: "Shift-Enter|Command-Enter" }, exec: onRun });
    editor.on("change", () => onChange(editor.getValue()));
    return editor;
  }

  Object.assign(heatlabLive, { loadEditor, makeEditor });
})();
