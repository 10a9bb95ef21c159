// The review page. The server draws every region; this file sends actions to it, in order.

const $ = (id) => document.getElementById(id);
const token = new URLSearchParams(location.search).get("token");
const marker = (sessionStorage.marker ??= crypto.randomUUID());
const options = { names: false, alone: false, whole: false };
const drawn = {};
const MOVES = ["open", "show", "onward", "next", "previous", "list"];
let state = { question: null, answer: "", members: {}, comment: "", points: "" };

// Keys may come faster than replies. Each waits its turn and then acts on what is shown.
// After a refusal those still waiting are dropped: they were meant for another screen.

let queue = Promise.resolve();
let waiting = 0;
let round = 0;

function enqueue(task) {
  const mine = round;
  busy(1);
  queue = queue
    .then(() => mine === round && task())
    .catch((error) => {
      round += 1;
      $("finder").close();
      const box = $("editor").open ? $("editor-error") : $("error");
      box.textContent = error.message;
      box.hidden = false;
      say("Not saved", "none");
    })
    .finally(() => busy(-1));
}

function busy(change) {
  waiting += change;
  document.querySelector("main").setAttribute("aria-busy", waiting > 0);
}

function say(text, tone) {
  Object.assign($("status"), { textContent: text, title: text, className: tone });
}

async function send(action, more = {}) {
  const { question, answer, members } = state;
  if (!MOVES.includes(action)) say("Saving…", "waiting");
  const response = await fetch("action", {
    method: "POST",
    headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" },
    referrerPolicy: "strict-origin", // with none, some browsers send no Origin
    body: JSON.stringify({ action, marker, question, answer, members, options, ...more }),
  }).catch(() => {
    throw new Error(
      "The server does not answer. All that was shown as saved is kept. " +
        "Run heatlab review again, and open the address that it prints.",
    );
  });
  if (!response.ok) throw new Error(await response.text());
  const reply = await response.json();
  if (action === "list") return reply;
  draw(reply);
  if (reply.error) throw new Error(reply.error);
  $("error").hidden = true;
  if (reply.saved) say(reply.saved, "full");
  else if (reply.hint) say(reply.hint, "waiting");
  else if ($("status").className !== "full") say("", "");
  else say("All saved", "full");
  return reply;
}

function draw(next) {
  const moved = next.answer !== state.answer;
  const focused = document.activeElement.dataset;
  for (const [name, html] of Object.entries(next.regions)) {
    if (drawn[name] !== html) $(name).innerHTML = drawn[name] = html;
  }
  if (document.activeElement === document.body && focused.do && !moved) {
    const same = (button) => button.dataset.do === focused.do && button.dataset.value === focused.value;
    [...document.querySelectorAll("main button")].find(same)?.focus();
  }
  if (moved) $("answer").scrollTop = 0;
  state = next;
  drawQuestions();
  $("fields").hidden = !state.answer;
  $("comment").readOnly = !state.takes_comment;
  if (document.activeElement !== $("points")) $("points").value = state.points;
  $("comment").value = rebased($("comment").value, commentBase, state.comment);
  commentBase = state.comment;
  filterComments();
  history.replaceState(null, "", `#${state.question}/${state.answer}`);
}

function drawQuestions() {
  const labels = JSON.stringify(state.questions);
  if (drawn.questions !== labels) {
    drawn.questions = labels;
    const groups = ["Marked by you", "Automatic marks"].map((label) =>
      Object.assign(document.createElement("optgroup"), { label }),
    );
    state.questions.forEach((q, i) => groups[q.by_hand ? 0 : 1].append(new Option(q.label, i)));
    $("questions").replaceChildren(...groups.filter((group) => group.children.length));
  }
  $("questions").value = state.question;
}

// Actions

const openQuestion = (question) => send("show", { question, answer: "", members: {} });

const ACTIONS = {
  onward: () => (state.answer || state.onward === null ? send("onward") : openQuestion(state.onward)),
  share: () => send("share", { value: state.same_slip }),
  show: (answer) => send("show", { answer }),
  help: () => $("help").showModal(),
  edit: editRubric,
  list: async () => {
    $("everyone").replaceChildren();
    $("filter").value = "";
    $("finder").showModal();
    $("everyone").innerHTML = (await send("list")).list;
    filterAnswers();
  },
};

function press(button) {
  const { do: action, option, value } = button.dataset;
  if (!option) return ACTIONS[action] ? ACTIONS[action](value) : send(action, { value });
  options[option] = !options[option];
  if (button.hasAttribute("aria-pressed")) button.setAttribute("aria-pressed", options[option]);
  return send("show");
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button) return;
  if (button.matches("[data-close], #everyone *")) button.closest("dialog").close();
  if (button.matches("[data-do], [data-option]")) {
    if (event.detail) button.blur(); // after a click, Enter goes on and does not click again
    enqueue(() => press(button));
  }
});

document.addEventListener("keydown", (event) => {
  const { target } = event;
  const typing = target.matches("input, textarea, select") || document.querySelector("dialog[open]");
  const shortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  // On some keyboards the top row gives digits only with Shift.
  const digit = !event.shiftKey && !shortcut && /^Digit(\d)$/.exec(event.code);
  const key = digit && !"[]/".includes(event.key) ? digit[1] : event.key.toLowerCase();
  if (typing || shortcut || (key === "enter" && target.matches("button, summary"))) return;
  if (!/^(\S|enter|arrowleft|arrowright)$/.test(key)) return;
  event.preventDefault();
  if (event.repeat && !(key.startsWith("arrow") && !waiting)) return;
  const control = () => document.querySelector(`[data-key="${CSS.escape(key)}"]:enabled`);
  if (key === "p" || key === "c") {
    control().focus();
    if (key === "p") control().select();
  } else if (key === "[" || key === "]") {
    const step = key === "]" ? 1 : -1;
    enqueue(() => openQuestion((state.question + step + state.questions.length) % state.questions.length));
  } else {
    enqueue(() => control() && press(control()));
  }
});

$("questions").addEventListener("change", ({ target }) => {
  const question = Number(target.value);
  target.blur();
  enqueue(() => openQuestion(question));
});

// The mark and the comment are saved when their field is left.

let commentBase = ""; // the stored comment that the text in the box began from
let pointsTyped = false;

/** What was typed over `base`, carried over to `stored`, so that neither is lost. */
function rebased(typed, base, stored) {
  if (typed.trim() === base || typed.trim() === stored) return base === stored ? typed : stored;
  if (base === stored) return typed;
  const added = typed.startsWith(base) ? typed.slice(base.length).trimStart() : typed;
  return stored ? `${stored}\n\n${added}` : added;
}

function filterComments() {
  const typing = document.activeElement === $("comment") && $("comment").value !== commentBase;
  const words = typing ? $("comment").value.split("\n\n").at(-1).trim().toLowerCase() : "";
  $("comments").classList.toggle("completing", words !== "");
  for (const button of $("comments").querySelectorAll("button")) {
    button.parentElement.hidden = !button.dataset.value.toLowerCase().includes(words);
  }
}

function useComment(button) {
  const kept = $("comment").value.split("\n\n").slice(0, -1);
  $("comment").value = [...kept, button.dataset.value].join("\n\n");
  $("comment").blur();
}

$("comment").addEventListener("focus", () => {
  if ($("comment").value && $("comment").value === commentBase) $("comment").value += "\n\n";
});
$("comment").addEventListener("input", () => {
  say("Not saved yet", "some");
  filterComments();
});
$("comment").addEventListener("keydown", (event) => {
  const first = $("comments").querySelector("li:not([hidden]) button");
  if (event.key === "Tab" && !event.shiftKey && first && isCompleting()) {
    event.preventDefault();
    useComment(first);
  }
});
$("comments").addEventListener("mousedown", (event) => event.preventDefault());
$("comments").addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button || !isCompleting()) return $("comment").blur();
  event.stopPropagation();
  useComment(button);
});

function isCompleting() {
  const { value } = $("comment");
  const last = value.split("\n\n").at(-1).trim();
  return document.activeElement === $("comment") && value.trim() !== commentBase && last !== "";
}

$("comment").addEventListener("blur", () => {
  if (!document.hasFocus()) return; // the window was left, not the field
  filterComments();
  const [typed, base] = [($("comment").value = $("comment").value.trim()), commentBase];
  if (typed === base) return $("status").className === "some" && say("", "");
  commentBase = typed;
  enqueue(async () => {
    const value = rebased(typed, base, state.comment);
    try {
      await send("comment", { value });
    } catch (error) {
      $("comment").value = rebased(typed, base, (commentBase = state.comment));
      $("comment").focus();
      throw error;
    }
  });
});

$("points").addEventListener("input", () => {
  pointsTyped = true;
  say("Not saved yet", "some");
});
$("points").addEventListener("blur", () => {
  if (!document.hasFocus()) return;
  const { value } = $("points");
  if (pointsTyped) enqueue(() => send("points", { value }));
  else $("points").value = state.points;
  pointsTyped = false;
});

for (const field of [$("points"), $("comment")]) {
  field.addEventListener("keydown", (event) => {
    if (event.isComposing || !["Enter", "Escape"].includes(event.key) || event.shiftKey) return;
    event.preventDefault();
    field.blur();
  });
}

addEventListener("beforeunload", (event) => {
  if (waiting || pointsTyped || $("comment").value.trim() !== commentBase) event.preventDefault();
});

// The rubric's editor

let editedVersion = "";

function addItem({ id = "", text = "", points = "" } = {}) {
  const row = $("item-row").content.firstElementChild.cloneNode(true);
  const [words, worth, remove] = row.children;
  [row.dataset.id, words.value, worth.value] = [id, text, points];
  remove.addEventListener("click", () => {
    const count = state.uses[id] ?? 0;
    if (!count || confirm(`Students who have this item: ${count}. Take it from them all?`)) row.remove();
  });
  $("items").append(row);
  return words;
}

function editRubric() {
  editedVersion = state.rubric_version;
  $("items").replaceChildren();
  state.rubric.items.forEach((item) => addItem(item));
  if (!state.rubric.items.length) addItem();
  $("from-full").checked = state.rubric.from_full;
  $("editor-error").hidden = true;
  $("editor").showModal();
}

$("add-item").addEventListener("click", () => addItem().focus());
$("editor").addEventListener("submit", (event) => {
  event.preventDefault();
  const items = [...$("items").children].map(({ dataset, children: [words, worth] }) => ({
    id: dataset.id,
    text: words.value,
    points: worth.value,
  }));
  enqueue(async () => {
    try {
      await send("rubric", { value: editedVersion, items, from_full: $("from-full").checked });
    } catch (error) {
      if (editedVersion !== state.rubric_version) editRubric();
      throw error;
    }
    $("editor").close();
  });
});

// The list of all answers

function filterAnswers() {
  const words = $("filter").value.trim().toLowerCase();
  for (const row of $("everyone").querySelectorAll("li")) {
    row.hidden = !row.textContent.toLowerCase().includes(words);
  }
}

$("filter").addEventListener("input", filterAnswers);
$("filter").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  enqueue(() => $("everyone").querySelector("li:not([hidden]) button")?.click());
});
for (const dialog of document.querySelectorAll("dialog")) {
  dialog.addEventListener("close", () => document.activeElement.matches("button") && document.activeElement.blur());
}

const [question, answer = ""] = location.hash.slice(1).split("/");
enqueue(() => send("open", { question: /^\d+$/.test(question) ? Number(question) : null, answer }));
