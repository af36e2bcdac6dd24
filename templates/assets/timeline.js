// A cell's iterations and time over the runs.

/** @typedef {[number, number, number, number, string?, string?]} Entry see timelineOf in timeline.go */
/** @typedef {{run: number, iterations: number, seconds: number, verdict: string, changed: string[]}} Night */

const changeNames = { B: "build", L: "library", M: "matrix", S: "settings" };

/** @param {Entry[]} entries @returns {Night[]} */
function nightsOf(entries) {
  return entries.flatMap(([first, runs, iterations, seconds, verdict = "", changed = ""]) =>
    Array.from({ length: runs }, (_, k) => ({ run: first + k, iterations, seconds, verdict, changed: k ? [] : [...changed] })));
}

/** @param {Entry[]} entries @param {string[]} runs when each started @param {string} colour @returns {Element} */
function timelinePlots(entries, runs, colour) {
  const nights = nightsOf(entries), longest = Math.max(...nights.map(n => n.seconds));
  const [unit, perSecond] = longest >= 1 ? ["s", 1] : longest >= 1e-3 ? ["ms", 1e3] : ["µs", 1e6];
  const plots = [["Iterations", n => n.iterations, 1], [`Time in ${unit}`, n => n.seconds * perSecond, 100]]
    .filter(([, value]) => nights.some(n => value(n) > 0))
    .map(([title, value, parts]) => timelinePlot(title, nights.filter(n => n.verdict || value(n) > 0), value, parts, runs, colour));
  const keys = Object.keys(changeNames).filter(letter => nights.some(n => n.changed.includes(letter)))
    .map(letter => el("span", {}, el("b", {}, letter), ` the ${changeNames[letter]} changed`));
  if (nights.some(n => n.verdict)) keys.push(el("span", {}, el("b", {}, "×"), " not solved"));
  if (entries.some(e => e[1] > 1 && e[3] > 0)) keys.push(el("span", {}, "A cell from the store keeps its time."));
  return el("div", { class: "timeline" }, el("h3", {}, `Over the last ${runs.length} runs`),
    el("div", { class: "columns" }, ...plots), el("div", { class: "keys soft" }, ...keys));
}

/**
 * @param {string} title @param {Night[]} nights @param {(n: Night) => number} value
 * @param {number} parts into how many a tick may divide the unit
 * @param {string[]} runs @param {string} colour
 * @returns {Element}
 */
function timelinePlot(title, nights, value, parts, runs, colour) {
  const width = innerWidth < 700 ? 380 : 490;
  const stacked = Math.max(...nights.map(n => n.changed.length));
  const [left, right, top] = [46, width - 20, 26 + 10 * stacked], bottom = top + 110;
  // A failure that ran on for n iterations must not flatten the solved nights.
  const highest = Math.max(...nights.map(value)), solved = Math.max(0, ...nights.filter(n => !n.verdict).map(value));
  const span = Math.min(highest, 3 * solved || highest), step = tickStep(span * parts, 4) / parts, high = Math.ceil(span / step) * step;
  const x = run => left + (run + 0.5) / runs.length * (right - left);
  const y = amount => bottom - Math.min(amount / high, 1) * (bottom - top);
  const number = amount => amount.toLocaleString("en", { maximumFractionDigits: 2 });

  const plot = el("svg:svg", { class: "chart", viewBox: `0 0 ${width} ${bottom + 22}`, role: "img", "font-size": 12, fill: "currentColor",
    "aria-label": `${title}, by run: ${nights.map(n => n.verdict || number(value(n))).join(", ")}` });
  const label = (x, y, anchor, text, more = {}) => el("svg:text", { x, y, "text-anchor": anchor, ...more }, text);
  plot.append(label(0, 13, "start", title, { "font-weight": 600 }));
  for (let k = 0; k * step < high + step / 2; k++) {
    const at = y(k * step), cut = highest > high && (k + 0.5) * step > high ? "≥" : "";
    plot.append(el("svg:line", { x1: left, x2: right, y1: at, y2: at, stroke: "currentColor", opacity: 0.12 }), label(left - 5, at + 4, "end", cut + number(k * step)));
  }
  // Runs of one day are told apart by their times.
  const oneDay = runs[0].slice(0, 10) === runs.at(-1).slice(0, 10);
  for (let run = runs.length - 1; run >= 0; run -= Math.ceil(runs.length / 6)) {
    const day = new Date(runs[run].slice(0, 10)).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
    plot.append(label(x(run), bottom + 17, "middle", oneDay ? runs[run].slice(11, 16) : day));
  }
  for (const n of nights.filter(n => n.changed.length)) {
    plot.append(el("svg:line", { x1: x(n.run), x2: x(n.run), y1: top - 4, y2: bottom, stroke: "currentColor", opacity: 0.35, "stroke-dasharray": "2 3" }),
      ...n.changed.map((letter, k) => label(x(n.run), top - 7 - 10 * k, "middle", letter, { class: "changed", "font-size": 10, "font-weight": 600 })));
  }
  // The line joins the solved nights, and breaks at any other.
  const path = nights.map((n, k) => n.verdict ? "" : `${k && !nights[k - 1].verdict ? "L" : "M"}${x(n.run).toFixed(1)},${y(value(n)).toFixed(1)}`);
  plot.append(el("svg:path", { d: path.join(""), fill: "none", stroke: colour, "stroke-width": 2 }));
  for (const n of nights) {
    const mark = n.verdict ? label(x(n.run), y(value(n)) + 5, "middle", "×", { "font-size": 16, "font-weight": 700 })
      : el("svg:circle", { cx: x(n.run), cy: y(value(n)), r: 3.2, fill: colour });
    const facts = [`${runs[n.run]}: ${number(value(n))}`, n.verdict, ...n.changed.map(letter => `the ${changeNames[letter]} changed`)];
    mark.append(el("svg:title", {}, facts.filter(Boolean).join(", ")));
    plot.append(mark);
  }
  return plot;
}
