// Loads what a page's first view does without: the sliders' drawings.
(() => {
  function load(src) {
    const script = Object.assign(document.createElement("script"), { src });
    document.head.append(script);
    return new Promise((resolve, reject) => Object.assign(script, { onload: () => resolve(script), onerror: reject }));
  }

  async function draw(svg) {
    if (svg.asked) return;
    svg.asked = true;
    try {
      svg.innerHTML = (await load(svg.dataset.drawing)).drawing;
    } catch {
      svg.asked = false; // tried again at the reader's next move
      return;
    }
    delete svg.dataset.drawing;
    svg.parentElement.querySelector("input")?.dispatchEvent(new Event("input"));
  }

  const waiting = () => document.querySelectorAll("svg[data-drawing]");
  const watcher = new IntersectionObserver((seen) => seen.forEach((x) => x.isIntersecting && draw(x.target)));
  waiting().forEach((svg) => watcher.observe(svg));
  // All of them at the first sign of reading, so that they are there in a print too.
  for (const type of ["scroll", "pointerdown", "keydown"]) {
    addEventListener(type, () => waiting().forEach(draw), { passive: true });
  }
})();
