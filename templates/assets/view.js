// The state of the page. It lives in the URL's fragment, so a view can be bookmarked and shared.

const DEFAULTS = { filter: "", show: "all", sort: "list", group: "variant", colour: "score", cost: data.measures[0], variant: "all", theme: "auto", matrix: "", cell: "" };
/** @typedef {typeof DEFAULTS} State */

const dialog = document.getElementById("detail");
const controls = [...document.querySelectorAll("select[name], input[name]")];
/** @type {State} */
let state = { ...DEFAULTS };

/** @param {Element} select @param {string} value @returns {boolean} */
function offers(select, value) {
  return [...select.options].some(o => o.value === value);
}

/** @returns {State} the URL's view, with the default for anything invalid */
function stateInURL() {
  const found = { ...DEFAULTS }, query = new URLSearchParams(location.hash.slice(1));
  for (const name of Object.keys(DEFAULTS).filter(name => query.has(name))) {
    const control = controls.find(c => c.name === name);
    const free = ["sort", "filter", "matrix", "cell"].includes(name);
    if (free || control && offers(control, query.get(name))) found[name] = query.get(name);
  }
  return found;
}

/** @param {Partial<State>} changes */
function update(changes) {
  show({ ...state, ...changes });
  record();
}

/** Set until the browser has gone back from the entry of a dialog that was closed. */
let leaving = false;

/** Puts the view in the URL. An open dialog has an entry of its own in the history, so that Back closes it. */
function record() {
  if (leaving) return;
  const url = `#${new URLSearchParams(Object.entries(state).filter(([name, value]) => value !== DEFAULTS[name]))}`;
  if (state.matrix && !stateInURL().matrix) {
    history.pushState("dialog", "", url);
  } else if (!state.matrix && history.state === "dialog") {
    leaving = true;
    history.back();
  } else {
    history.replaceState(history.state, "", url);
  }
}

/** Redraws what differs from the present state. @param {State} next */
function show(next) {
  const previous = state, changed = (...names) => names.some(name => previous[name] !== next[name]);
  const scale = scaleFor(next.colour, next.cost);
  state = next;
  if (changed("group", "variant")) arrangeColumns(state.group, state.variant);
  if (changed("colour", "cost", "variant")) paint(scale, state.variant, state.cost);
  if (changed("sort", "show", "filter", "group", "variant", "colour", "cost")) arrangeRows(state, scale);
  if (changed("matrix", "cell", "variant", "cost")) showDetail();
  if (!table.querySelector("[tabindex='0']")) makeTabStop(table.querySelector(".cell") ?? table.querySelector("[data-sort]"));
  document.documentElement.dataset.theme = state.theme;
  for (const part of document.querySelectorAll("[data-cost]")) part.hidden = part.dataset.cost !== state.cost;
  if (changed("variant")) {
    for (const fold of document.querySelectorAll("details[data-variant]")) fold.open = fold.dataset.variant === state.variant;
    for (const part of document.querySelectorAll("[data-variant=all]")) part.hidden = state.variant !== "all";
  }
  for (const control of controls) {
    const value = control.name === "sort" ? state.sort.replace(/^-/, "") : state[control.name];
    control.value = control.name !== "sort" || offers(control, value) ? value : "column";
  }
  fitFrame();
}

/** The place in the grid that the dialog is about, and the link that opened it, if one did. @type {HTMLElement|undefined} */
let opened, openedBy;

function showDetail() {
  const line = lines.find(l => l.name === state.matrix), k = columnNamed(state.cell);
  if (!line) {
    dialog.close();
    return;
  }
  opened = k < 0 ? line.tr.cells[0] : line.drawn[k].td;
  if (opened.isConnected) makeTabStop(opened);
  dialog.replaceChildren(k < 0 ? matrixSheet(line, state.variant, state.cost) : cellSheet(line, k, line.drawn[k]));
  if (!dialog.open) dialog.showModal();
  dialog.firstChild.focus({ preventScroll: true });
  dialog.scrollTop = 0;
}

/** The one place in the grid that Tab reaches. @type {HTMLElement|undefined} */
let tabStop;

/** @param {HTMLElement} cell */
function makeTabStop(cell) {
  if (tabStop) tabStop.tabIndex = -1;
  tabStop = cell;
  cell.tabIndex = 0;
}

/** Sorts by a heading, or opens a cell or a matrix. @param {HTMLElement} cell */
function activate(cell) {
  const { sort, k } = cell.dataset;
  if (sort) update({ sort: state.sort === sort ? `-${sort}` : sort });
  else update({ matrix: lines[cell.parentElement.dataset.index].name, cell: k ? columnName(Number(k)) : "" });
}

/** @param {HTMLElement} cell @param {string} key @returns {HTMLElement|undefined} where a key leads */
function neighbour(cell, key) {
  const rows = [table.tHead, ...table.tBodies[0].rows], row = cell.closest("thead") ?? cell.parentElement;
  const stops = r => [...r.querySelectorAll("[tabindex]")].filter(stop => stop.offsetParent);
  const here = stops(row), at = here.indexOf(cell);
  const down = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[key];
  if (!down) return here[{ ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: here.length - 1 }[key]];
  const there = stops(rows[Math.max(0, Math.min(rows.length - 1, rows.indexOf(row) + down))]);
  return there[at === 0 ? 0 : Math.max(0, at + there.length - here.length)]; // the heading also has N and NNZ
}

table.addEventListener("click", event => {
  const cell = event.target.closest("[tabindex]");
  if (cell) {
    makeTabStop(cell);
    activate(cell);
  }
});
table.addEventListener("keydown", event => {
  if (event.altKey || event.ctrlKey || event.metaKey || !event.target.matches("[tabindex]")) return;
  const next = neighbour(event.target, event.key);
  if (next) {
    makeTabStop(next);
    next.focus();
  } else if (event.key === "Enter" || event.key === " ") activate(event.target);
  else return;
  event.preventDefault();
});
dialog.addEventListener("keydown", event => {
  const next = event.key.startsWith("Arrow") && !event.altKey && opened.isConnected && neighbour(opened, event.key);
  if (next && !next.dataset.sort) {
    event.preventDefault();
    activate(next);
  }
});
dialog.addEventListener("click", event => { if (event.target === dialog) dialog.close(); });
dialog.addEventListener("close", () => {
  if (dialog.open) return; // opened again before this event arrived
  update({ matrix: "", cell: "" });
  (openedBy ?? tabStop).focus();
  openedBy = undefined;
});
for (const control of controls) control.addEventListener("input", () => update({ [control.name]: control.value }));

/** Takes the eye and the keyboard to a part of the page. @param {HTMLElement} part */
function goTo(part) {
  part.tabIndex = -1;
  part.focus({ preventScroll: true });
  part.scrollIntoView();
}

// The fragment holds the view, so no link may replace it. One at the top names a section, and any other holds changes to the view.
document.addEventListener("click", event => {
  const link = event.target.closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.closest("nav")) {
    goTo(document.querySelector(link.hash));
    return;
  }
  const changes = Object.fromEntries(new URLSearchParams(link.hash.slice(1)));
  if (changes.matrix && !dialog.open) openedBy = link;
  update({ cell: "", ...changes });
  if (!changes.matrix) goTo(document.getElementById("cells"));
});
addEventListener("popstate", () => {
  if (leaving) {
    leaving = false;
    record();
  } else {
    show(stateInURL());
  }
});

for (const part of document.querySelectorAll(".scripted")) part.hidden = false;
table.setAttribute("role", "grid");
arrangeColumns(state.group, state.variant);
show(stateInURL());
