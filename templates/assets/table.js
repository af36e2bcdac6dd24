// Arranges and colours the grid that the page already holds.

const table = document.getElementById("grid");
const SHORT_TITLES = { conventional: "Conv.", improved1: "Impr.1", improved2: "Impr.2", "improved1-isrv2": "Impr.1 ISRV2", "conventional-isrv9": "Conv. ISRV9" };

/**
 * @param {string} group @param {string} only a variant's name, or "all"
 * @returns {{k: number, lines: string[]}[]} the columns in order, each with its lines of heading from the top
 */
function columnsBy(group, only) {
  const variants = [...data.variants.keys()].filter(j => only === "all" || data.variants[j].name === only);
  const column = (p, j) => {
    const { name, title } = data.variants[j], { lines } = data.preconditioners[p];
    return { k: p * data.variants.length + j, lines: group === "variant" ? [title, ...lines] : [...lines, SHORT_TITLES[name] ?? title] };
  };
  const all = group === "variant" ? variants.flatMap(j => data.order.map(p => column(p, j))) : data.order.flatMap(p => variants.map(j => column(p, j)));
  return all.filter(({ k }) => !data.rows[0]?.cells[k].unformed);
}

/** @typedef {{td: HTMLElement, look: string, mark: string}} Drawn a cell as the page came with it */
/** @typedef {Row & {index: number, tr: HTMLElement, drawn: Drawn[]}} Line */

/** @type {Line[]} */
const lines = (order => [...table.tBodies[0].rows].map((tr, index) => {
  const drawn = [];
  tr.querySelectorAll(".cell").forEach((td, position) => {
    const { k } = order[position];
    drawn[k] = { td, look: td.classList[1] + (data.rows[index].cells[k].doubtful ? " doubtful" : ""), mark: td.textContent };
    td.dataset.k = k;
    td.tabIndex = -1;
  });
  tr.dataset.index = index;
  tr.cells[0].tabIndex = -1;
  return { ...data.rows[index], index, tr, drawn };
}))(columnsBy("variant", "all"));

/** @param {number} k @returns {string} the name of a column in the URL */
function columnName(k) {
  return columnsOf(k).map(c => c.name).join("/");
}

/** @param {string} name @returns {number} the position of a column, or −1 */
function columnNamed(name) {
  return lines[0]?.cells.findIndex((c, k) => !c.unformed && columnName(k) === name) ?? -1;
}

/** @param {string} text @returns {(string|Element)[]} a heading that may break after the "=" of a parameter */
function breakable(text) {
  return text.split(/(?<==)/).flatMap((part, at) => at ? [el("wbr"), part] : [part]);
}

/** @param {string} group @param {string} only */
function arrangeColumns(group, only) {
  const columns = columnsBy(group, only), last = table.tHead.rows.length - 1;
  // The highest line of the heading that changes at each column.
  const breaks = columns.map((c, at) => at ? c.lines.findIndex((text, line) => line === last || text !== columns[at - 1].lines[line]) : 0);
  const hint = k => `${columnsOf(k)[0].hint}, under ${columnsOf(k)[1].title}`;
  const edge = at => breaks[at] === last ? "" : ["first", "second"][breaks[at]];
  [...table.tHead.rows].forEach((tr, line) => {
    const starts = [...columns.keys()].filter(at => breaks[at] <= line);
    tr.replaceChildren(...tr.querySelectorAll("[rowspan]"), ...starts.map((at, j) => line === last
      ? el("th", { scope: "col", class: `column ${edge(at)}`, "data-sort": columnName(columns[at].k), title: hint(columns[at].k) },
        ...breakable(columns[at].lines[line]))
      : el("th", { scope: "colgroup", class: `${line ? "part" : "group"} ${edge(at)}`, colspan: (starts[j + 1] ?? columns.length) - at }, el("span", {}, columns[at].lines[line]))));
  });
  for (const th of table.tHead.querySelectorAll("[data-sort]")) th.tabIndex = -1;
  for (const line of lines) {
    columns.forEach((c, at) => {
      for (const name of ["first", "second"]) line.drawn[c.k].td.classList.toggle(name, edge(at) === name);
    });
    line.tr.replaceChildren(...[...line.tr.cells].slice(0, 3), ...columns.map(c => line.drawn[c.k].td));
  }
}

/** @param {number} value @returns {string} at most four characters */
function compact(value) {
  if (value >= 9950) return value >= 999500 ? `${(value / 1e6).toFixed(value < 9.95e6 ? 1 : 0)}M` : `${Math.round(value / 1e3)}k`;
  return value < 9.95 && !Number.isInteger(value) ? value.toPrecision(1 + (value >= 1)) : String(Math.round(value));
}

/**
 * A way to colour converged cells. value is lower for better ones; level runs from 0 to 10, the best.
 * A relative scale compares the solved cells of a row, so a doubtful cell has no place on it.
 * @typedef {{relative?: boolean, unknown?: string, label: string, ticks: string[], value: (c: Cell) => number|undefined, level: (value: number, least: number) => number, text: (value: number) => string}} Scale
 * @param {string} colour @param {string} cost @returns {Scale}
 */
function scaleFor(colour, cost) {
  const levels = [...Array(11).keys()];
  if (colour === "score") {
    return { unknown: "ok", label: "score: 10 is fewest iterations", ticks: levels.map(String), value: c => c.unscored ? undefined : -(c.score ?? 0), level: v => -v, text: v => String(-v) };
  }
  if (colour === "error") {
    const text = v => String(v).replace("-", "−");
    return { label: "log₁₀ of the true error", ticks: levels.map(l => text(-4 - l)), value: c => c.digits === undefined ? undefined : -c.digits, level: v => -v - 4, text };
  }
  const measure = colour === "cost" ? cost : "iterations";
  return {
    relative: true,
    label: `× the row’s least; cells show ${measure === "time" ? "milliseconds" : measure}`,
    ticks: levels.map(l => l % 2 ? "" : String(2 ** (5 - l / 2))),
    value: c => c.costs[data.measures.indexOf(measure)] * (measure === "time" ? 1000 : 1) || undefined,
    level: (v, least) => 10 - Math.round(2 * Math.log2(v / least)),
    text: compact,
  };
}

/** @param {Cell} cell @param {Scale} scale @returns {number} Infinity if the cell has no value */
function valueOf(cell, scale) {
  return (cell.status === "converged" && !(cell.doubtful && scale.relative) ? scale.value(cell) : undefined) ?? Infinity;
}

/** @param {Scale} scale @param {string} only a variant's name, or "all" @param {string} measure */
function paint(scale, only, measure) {
  const shown = columnsBy("variant", only);
  for (const line of lines) {
    const values = line.cells.map(c => valueOf(c, scale)), least = Math.min(...shown.map(({ k }) => values[k]));
    const { best } = resultOf(line, only, measure);
    values.forEach((value, k) => {
      const cell = line.cells[k];
      if (cell.status !== "converged") return;
      const { td } = line.drawn[k];
      td.classList.replace(td.classList[1], value < Infinity ? `s${Math.max(0, Math.min(10, scale.level(value, least)))}` : "unknown");
      td.classList.toggle("best", k === best);
      td.textContent = (scale.value(cell) === undefined ? scale.unknown ?? "n/a" : scale.text(scale.value(cell))) + (cell.doubtful ? "?" : "");
    });
  }
  document.querySelectorAll(".ramp .cell").forEach((swatch, level) => { swatch.textContent = scale.ticks[level]; });
  document.getElementById("scale-label").textContent = scale.label;
  document.getElementById("best-label")?.replaceChildren(`least ${measure}`);
}

/** What Show and Sort count among the cells of a row that are shown. @type {Record<string, (cells: Cell[], tds: HTMLElement[]) => number>} */
const TALLIES = {
  all: () => 1,
  available: cells => cells.filter(c => c.status !== "unavailable").length,
  superficial: cells => cells.filter(c => c.status === "superficial").length,
  doubtful: cells => cells.filter(c => c.doubtful).length,
  unsolved: cells => Number((TALLIES.available(cells) > 0 || cells.every(c => c.inapplicable)) && cells.every(c => c.status !== "converged" || c.doubtful)),
  problems: cells => cells.filter(c => c.status !== "converged" && c.status !== "unavailable").length,
  fragile: (_, tds) => tds.filter(td => td.matches(".fragile")).length,
  changed: (_, tds) => tds.filter(td => td.matches(".worse, .better")).length,
};

/** @param {State} view its sort is a key or a column's name, after "-" to reverse it @param {Scale} scale */
function arrangeRows({ sort, show, filter, variant }, scale) {
  const columns = columnsBy("variant", variant);
  const tally = (name, line) => TALLIES[name](columns.map(({ k }) => line.cells[k]), columns.map(({ k }) => line.drawn[k].td));
  const key = sort.replace(/^-/, ""), sign = key === sort ? 1 : -1, k = columnNamed(key);
  const rank = line => {
    if (k >= 0) return valueOf(line.cells[k], scale);
    if (key === "n" || key === "nnz") return line[key] || Infinity;
    return Object.hasOwn(TALLIES, key) ? -tally(key, line) : line.index;
  };
  const order = (a, b) => {
    if (key === "name") return sign * a.name.localeCompare(b.name, "en", { numeric: true });
    const [x, y] = [rank(a), rank(b)];
    return (x === Infinity) - (y === Infinity) || sign * (x - y) || 0; // rows without a value stay last
  };
  const words = filter.toLowerCase().split(/[\s,]+/).filter(Boolean);
  const shown = lines.filter(l => tally(show, l) > 0 && (!words.length || words.some(w => l.name.toLowerCase().includes(w)))).sort(order);
  table.tBodies[0].replaceChildren(...shown.map(l => l.tr));
  const rows = new Set(shown.map(l => String(l.index)));
  for (const part of document.querySelectorAll("[data-row]")) part.hidden = !rows.has(part.dataset.row);
  document.getElementById("narrowed")?.replaceChildren(shown.length < lines.length ? "Only the rows that the grid shows." : "");
  document.getElementById("shown").textContent = shown.length < lines.length ? `${shown.length} of ${lines.length} matrices shown. The counts and rankings cover all of them.` : "";
  for (const th of table.tHead.querySelectorAll("[data-sort]")) {
    th.ariaSort = th.dataset.sort === key ? (sign > 0 ? "ascending" : "descending") : null;
  }
}
