// In JupyterLite: says where a student's work is, saves it as they type, and brings in corrections.
import { carryOver, editionOf } from "./corrections.js";

const here = new URL(".", import.meta.url);
const site = new URL("../..", here);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const where = element(
  "span",
  {},
  element("strong", {}, "Your work is kept only in this browser, on this device. "),
  "Clearing its data, or closing a private window, erases it. Download it to keep it and to hand it in.",
);
const download = element("button", { hidden: true }, "Download my notebook");
const [news, python] = [0, 1].map(() => element("p", { role: "status" }));
const banner = element("aside", { id: "heatlab-banner", ariaLabel: "About your work" }, where, download, news, python);
document.body.append(banner);
new ResizeObserver(() => {
  document.body.style.setProperty("--banner", `${banner.offsetHeight}px`);
  dispatchEvent(new Event("resize"));
}).observe(banner);

new BroadcastChannel(`heatlab ${here.pathname}`).onmessage = ({ data: { text, failure } }) => {
  python.textContent = failure ? `Python did not start. ${failure} Your work is safe. Reload the page to try again.` : text ?? "";
};

// The site's address is not known when it is built, so links to the book are completed here.
addEventListener(
  "click",
  (event) => {
    const section = event.target.closest?.("a")?.getAttribute("href")?.match(/^#book\/(.*)/);
    if (!section) return;
    event.preventDefault();
    event.stopPropagation();
    open(new URL(`./${section[1]}`, site), "_blank", "noopener");
  },
  { capture: true },
);

// A copy that is saved in the browser hides the site's own, however much newer that is.
async function bringInCorrections(contents, context) {
  const address = new URL(`lite/files/${context.path.split("/").map(encodeURIComponent).join("/")}`, site);
  const work = context.model.toJSON();
  if (!editionOf(work)) return;
  const reply = await fetch(address, { cache: "no-cache" }).catch(() => null);
  if (!reply?.ok) return; // a copy under another name, or no connection
  const handout = await reply.json();
  if (!editionOf(handout) || editionOf(handout) === editionOf(work)) return;
  const now = context.model.toJSON();
  const stamp = new Date().toISOString().slice(0, 19).replace(/[T:]/g, "-");
  const copy = context.path.replace(/\.ipynb$/, `-before-${stamp}.ipynb`);
  await contents.save(copy, { type: "notebook", format: "json", content: now });
  context.model.fromJSON(carryOver(now, handout));
  await context.save();
  news.textContent =
    "Your instructor has corrected this handout, and your answers have been moved into it. Read it again, and run all cells. " +
    `Your earlier copy is kept as ${copy.split("/").pop()}, under File > Open.`;
}

function saveAsTyped(context) {
  let timer;
  const save = () =>
    context.model.dirty &&
    context.save().catch((error) => (news.textContent = `Your work could not be saved (${error.message}). Download it now.`));
  context.model.contentChanged.connect(() => {
    timer ??= setTimeout(() => {
      timer = null;
      save();
    }, 1000);
  });
}

// JupyterLite's own Download gives what was last saved, and not what is on the screen.
function offerDownload(context) {
  download.hidden = false;
  download.onclick = () => {
    const file = new Blob([JSON.stringify(context.model.toJSON(), null, 1)], { type: "application/x-ipynb+json" });
    element("a", { href: URL.createObjectURL(file), download: context.path.split("/").pop() }).click();
  };
}

if (location.pathname.includes("/notebooks/")) {
  while (!window.jupyterapp?.shell.currentWidget?.context) await pause(100);
  const { context } = jupyterapp.shell.currentWidget;
  await context.ready;
  await bringInCorrections(jupyterapp.serviceManager.contents, context).catch((error) => {
    news.textContent = `This handout may have been corrected, but the new one could not be brought in: ${error.message}`;
  });
  saveAsTyped(context);
  offerDownload(context);
}
