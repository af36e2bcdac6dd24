// The dialog for a cell or a matrix.

/** @typedef {{status: string, score?: number, doubtful?: boolean, inapplicable?: boolean, unformed?: boolean, unscored?: boolean, meaning?: string, library?: string, notes?: string[], remedies?: string[], costs?: number[], digits?: number, values?: string[], curves?: number[][], timeline?: Entry[]}} Cell */
/** @typedef {{name: string, args: string, n: number, nnz: number, facts: [string, string][], summary?: string[], commands?: string[], picture?: string, pictureSize?: number, cells: Cell[]}} Row */
/** @typedef {{name: string, title: string, lines?: string[], flags?: string[], colour?: string}} Column */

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

/** @param {Row} row @returns {Element} */
function matrixSheet(row) {
  const summary = row.summary ? el("p", {}, row.summary.join(" ")) : "";
  return sheet(row.name, summary, ...remedies(row.commands), matrixFacts(row, "alone"));
}

/** @param {string[]} commands @returns {Element[]} */
function remedies(commands = []) {
  return commands.length ? [el("p", { class: "note" }, "Worth a try:"), ...commands.map(copyable)] : [];
}

/** @param {Row} row @param {number} k @param {{look: string, mark: string}} drawn @returns {Element} */
function cellSheet(row, k, drawn) {
  const cell = row.cells[k], [preconditioner, variant] = columnsOf(k), first = k - k % data.variants.length;
  const meaning = cell.doubtful ? "converged by the true residual, but the answer is doubtful" : cell.meaning ?? data.meanings[cell.status];
  const score = cell.status === "converged" && !cell.unscored ? ` Score ${cell.score ?? 0} of 10.` : "";
  const body = [
    el("p", { class: "verdict" }, el("span", { class: `cell ${drawn.look}` }, drawn.mark), `${meaning[0].toUpperCase()}${meaning.slice(1)}.${score}`),
    ...(cell.notes ?? []).map(note => el("p", {}, note)),
    ...remedies(cell.remedies),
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
  const flags = preconditioner.flags[k % data.variants.length];
  if (row.args && flags && !cell.inapplicable) {
    const repeat = copyable(["grid solve", row.args, flags, data.flags].join(" ").trim());
    repeat.id = "repeat";
    body.push(cell.remedies ? el("p", { class: "note" }, "This cell again:") : "", repeat);
  }
  return sheet(`${row.name} · ${preconditioner.title} · ${variant.title}`, ...body, matrixFacts(row));
}
