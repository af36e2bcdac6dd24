// The dialog for a cell or a matrix.

/** @typedef {{status: string, score?: number, doubtful?: boolean, inapplicable?: boolean, unformed?: boolean, unscored?: boolean, meaning?: string, library?: string, notes?: string[], remedies?: string[], costs?: number[], digits?: number, values?: string[], curves?: string[], timeline?: Entry[]}} Cell */
/** @typedef {{name: string, args: string, n: number, nnz: number, facts: [string, string][], results?: Result[], remedies?: string[], search?: string, picture?: string, pictureSize?: number, cells: Cell[]}} Row */
/** @typedef {{best: number[], headlines: string[], causes?: string[]}} Result */
/** @typedef {{name: string, title: string, hint?: string, lines?: string[], flags?: string[], colour?: string}} Column */

/** @type {{tol: number, trueTol: number, flags: string, measures: string[], labels: string[], timing: string, order: number[], meanings: Record<string, string>, preconditioners: Column[], variants: Column[], rows: Row[], runs?: string[]}} */
const data = JSON.parse(document.getElementById("data").textContent);

/** @param {number} k a cell's position in its row @returns {[Column, Column]} its preconditioner and variant */
function columnsOf(k) {
  return [data.preconditioners[Math.floor(k / data.variants.length)], data.variants[k % data.variants.length]];
}

/** @param {[string, string][]} pairs @returns {Element} */
function definitions(pairs) {
  return el("dl", {}, ...pairs.flatMap(([term, text]) => [el("dt", {}, term), el("dd", {}, text)]));
}

/** @param {string} title @param {...Element} body @returns {Element} */
function sheet(title, ...body) {
  const close = el("form", { method: "dialog" }, el("button", {}, "Close"));
  return el("div", { tabindex: -1 }, el("header", {}, el("h2", { id: "detail-title" }, title), close), ...body);
}

/** @param {Row} row @param {string} size a class @returns {Element} */
function matrixFacts(row, size = "") {
  return el("div", { class: `matrix ${size}` }, row.picture ? sparsityPicture(row.picture, row.pictureSize) : "", definitions(row.facts));
}

/** @param {string} command @returns {Element} */
function copyable(command) {
  const text = el("pre", {}, command), button = el("button", { type: "button" }, "Copy");
  button.addEventListener("click", () => {
    getSelection().selectAllChildren(text);
    navigator.clipboard?.writeText(command).then(() => { button.textContent = "Copied"; }, () => { /* it stays selected */ });
  });
  return el("div", { class: "command" }, text, button);
}

/**
 * @param {Row} row @param {string} variant a name, or "all" @param {string} measure
 * @returns {{best: number, sentences: string[]}} the position of the best cell, or −1, and the summary
 */
function resultOf(row, variant, measure) {
  const result = row.results?.[1 + data.variants.findIndex(v => v.name === variant)], m = data.measures.indexOf(measure);
  return result ? { best: result.best[m], sentences: [result.headlines[m], ...result.causes ?? []] } : { best: -1, sentences: [] };
}

/** @param {Row} row @param {number} k @returns {string} the command that solves a cell again, or "" */
function commandOf(row, k) {
  const flags = columnsOf(k)[0].flags[k % data.variants.length];
  return row.args && flags ? ["grid solve", row.args, flags, data.flags].join(" ").trim() : "";
}

/** @param {Row} row @param {number} k @param {string} lead @returns {Element[]} a link to a cell, and its command */
function pointer(row, k, lead) {
  const [preconditioner, variant] = columnsOf(k), command = commandOf(row, k);
  const title = variant.name === "native" ? `${preconditioner.title} (native)` : `${variant.title} with ${preconditioner.title}`;
  const link = el("a", { href: `#${new URLSearchParams({ matrix: row.name, cell: columnName(k) })}` }, title);
  return [el("p", { class: "note" }, lead, link), command && copyable(command)];
}

/** @param {Row} row @param {string[]} commands @returns {Element[]} */
function remedies(row, commands) {
  const { best } = resultOf(row, "all", data.measures[0]);
  const others = commands.filter(command => command !== row.search && (best < 0 || command !== commandOf(row, best)));
  const part = (lead, shown) => shown.length ? [el("p", { class: "note" }, lead), ...shown.map(copyable)] : [];
  return [
    ...best < 0 ? [] : pointer(row, best, "This run solves the matrix by "),
    ...part("Worth a try:", others),
    ...part(others.length ? "Or search for a method:" : "No one method is likely to work. Search for one:", commands.filter(command => command === row.search)),
  ];
}

/** @param {Row} row @param {string} variant @param {string} measure @returns {Element} */
function matrixSheet(row, variant, measure) {
  const { best, sentences } = resultOf(row, variant, measure);
  const next = best < 0 ? remedies(row, row.remedies ?? []) : pointer(row, best, "Open ");
  return sheet(row.name, el("p", { id: "headline" }, sentences.join(" ")), ...next, matrixFacts(row, "alone"));
}

/** @param {Row} row @param {number} k @param {{look: string, mark: string}} drawn @returns {Element} */
function cellSheet(row, k, drawn) {
  const cell = row.cells[k], [preconditioner, variant] = columnsOf(k), first = k - k % data.variants.length;
  const meaning = cell.doubtful ? "converged by the true residual, but the answer is doubtful" : cell.meaning ?? data.meanings[cell.status];
  const score = cell.status === "converged" && !cell.unscored ? ` Score ${cell.score ?? 0} of 10.` : "";
  const body = [
    el("p", { class: "note", id: "typed" }, preconditioner.hint),
    el("p", { class: "verdict" }, el("span", { class: `cell ${drawn.look}` }, drawn.mark), `${meaning[0].toUpperCase()}${meaning.slice(1)}.${score}`),
    ...(cell.notes ?? []).map(note => el("p", {}, note)),
    ...cell.remedies ? remedies(row, cell.remedies) : [],
  ];
  if (cell.values) {
    const series = data.variants.map((v, j) => ({ ...v, curves: row.cells[first + j].curves, chosen: v === variant }))
      .filter(s => s.curves && (s.chosen || data.variants.length <= 6));
    const values = cell.values.map((value, j) => [data.labels[j], value]).filter(([, value]) => !cell.library || value !== "–");
    if (cell.library) values.push(["Library", cell.library]);
    body.push(el("div", { class: "columns" },
      el("div", {}, definitions(values),
        el("p", { class: "note" }, `Norms are relative. ${cell.library ? "" : "Cost and work are in products by A. "}${data.timing}`)),
      convergencePlot(series, data.tol, data.trueTol)));
  }
  if (cell.timeline) body.push(timelinePlots(cell.timeline, data.runs, variant.colour));
  if (commandOf(row, k) && !cell.inapplicable) {
    const repeat = copyable(commandOf(row, k));
    repeat.id = "repeat";
    body.push(cell.remedies ? el("p", { class: "note" }, "This cell again:") : "", repeat);
  }
  return sheet(`${row.name} · ${preconditioner.title} · ${variant.title}`, ...body, matrixFacts(row));
}
