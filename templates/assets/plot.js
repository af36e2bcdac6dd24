// The convergence plot of a cell, and the sparsity picture of a matrix.

/**
 * Makes an element. Children that are strings become text, never markup.
 * @param {string} tag an HTML tag, or "svg:" and an SVG one
 * @param {Record<string, string|number>} attributes
 * @param {...(Node|string)} children
 * @returns {Element}
 */
function el(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** @typedef {[number, number]} Point an iteration and a base-10 logarithm */

/** @param {string} base64 signed varints, as Go's encoding/binary writes them @returns {number[]} */
function varints(base64) {
  const numbers = [];
  let value = 0, unit = 1;
  for (const byte of Array.from(atob(base64), c => c.charCodeAt(0))) {
    value += (byte & 127) * unit;
    unit *= 128;
    if (byte < 128) {
      numbers.push(value % 2 ? -(value + 1) / 2 : value / 2);
      [value, unit] = [0, 1];
    }
  }
  return numbers;
}

/** @param {string} packed steps in iterations and in tenths, in turn @returns {Point[]} */
function unpack(packed) {
  const steps = varints(packed), points = steps[0] === 0 ? [] : [[0, 0]];
  for (let k = 0, at = 0, tenths = 0; k < steps.length; k += 2) points.push([at += steps[k], (tenths += steps[k + 1]) / 10]);
  return points;
}

/** @param {number} span @param {number} count @returns {number} a round, whole step */
function tickStep(span, count) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(span / count, 1)));
  return unit * [1, 2, 5, 10].find(m => m * unit * count >= span);
}

/**
 * Plots each variant's own residual against its true one.
 * @param {{title: string, colour: string, curves: string[], chosen: boolean}[]} series
 * @param {number} tol @param {number} trueTol
 * @returns {Element}
 */
function convergencePlot(series, tol, trueTol) {
  const width = innerWidth < 700 ? 380 : 620;
  const [left, right, top, bottom] = [46, width - 24, 10, 270];
  const lines = series.map(s => ({ ...s, own: unpack(s.curves[0]), truth: unpack(s.curves[1]) }));
  const chosen = lines.find(l => l.chosen) ?? lines[0];
  const limits = [["ε", tol], ["ε̂", trueTol]].filter(([, v]) => v > 0).map(([name, v]) => [name, Math.log10(v)]);

  // A variant that runs on for n iterations must not squeeze the chosen one into a corner.
  const end = l => Math.max(l.own.at(-1)[0], l.truth.at(-1)[0], 1);
  const last = Math.min(Math.max(...lines.map(end)), Math.max(4 * end(chosen), 10));
  const logs = lines.flatMap(l => [...l.own, ...l.truth]).filter(p => p[0] <= last).map(p => p[1]);
  const own = [...chosen.own, ...chosen.truth].map(p => p[1]);
  const high = Math.min(Math.max(...logs, ...limits.map(l => l[1])), Math.max(...own) + 12) + 1;
  const floor = Math.min(0, ...limits.map(l => l[1]));
  const low = Math.max(Math.min(...logs, floor), floor - 10) - 1;
  const x = at => left + at / last * (right - left);
  const y = log => top + (high - Math.max(log, low)) / (high - low) * (bottom - top);

  const plot = el("svg:svg", { class: "chart", viewBox: `0 0 ${width} 306`, role: "img", "font-size": 12, fill: "currentColor",
    "aria-label": "Each variant's own residual and its true residual, by iteration" });
  const rule = (x1, y1, x2, y2, opacity) => el("svg:line", { x1, y1, x2, y2, opacity, stroke: "currentColor" });
  const label = (x, y, anchor, ...text) => el("svg:text", { x, y, "text-anchor": anchor }, ...text);
  for (let step = tickStep(high - low, 9), log = Math.ceil(low / step) * step; log <= high; log += step) {
    const power = el("svg:tspan", { dy: -5, "font-size": 9 }, String(log).replace("-", "−"));
    plot.append(rule(left, y(log), right, y(log), 0.12), label(left - 5, y(log) + 4, "end", "10", power));
  }
  for (let step = tickStep(last, width / 80), at = 0; at <= last; at += step) {
    plot.append(rule(x(at), top, x(at), bottom, 0.12), label(x(at), bottom + 15, "middle", at.toLocaleString("en")));
  }
  for (const [name, log] of limits) plot.append(rule(left, y(log), right, y(log), 0.7), label(right + 6, y(log) + 4, "start", name));
  plot.append(label((left + right) / 2, bottom + 32, "middle", "iteration"));

  const area = el("svg:svg", { x: left, y: top, width: right - left + 5, height: bottom - top + 5,
    viewBox: `${left} ${top} ${right - left + 5} ${bottom - top + 5}` });
  const path = points => points.map(p => `${x(p[0]).toFixed(1)},${y(p[1]).toFixed(1)}`).join(" ");
  for (const l of [...lines.filter(l => l !== chosen), chosen]) {
    area.append(el("svg:g", { fill: "none", stroke: l.colour, "stroke-width": l.chosen ? 2.2 : 1.2, opacity: l.chosen ? 1 : 0.65 },
      el("svg:polyline", { points: path(l.own) }),
      el("svg:polyline", { points: path(l.truth), "stroke-dasharray": "4 3" }),
      ...l.truth.map(p => el("svg:circle", { cx: x(p[0]), cy: y(p[1]), r: l.chosen ? 2.6 : 1.8, fill: l.colour, stroke: "none" }))));
  }
  plot.append(area);

  // Each variant is named where its true residual leaves the plot, moved aside if another name is there.
  const names = lines.map(l => {
    const [at, log] = l.truth.findLast(p => p[0] <= last);
    return { l, x: x(at), y: Math.max(y(log) - 4, top + 10) };
  }).sort((a, b) => b.y - a.y);
  names.forEach((name, k) => {
    for (const other of names.slice(0, k)) if (Math.abs(other.x - name.x) < 110) name.y = Math.min(name.y, other.y - 13);
    const side = name.x < right - 7 * name.l.title.length - 10 ? 1 : -1;
    plot.append(el("svg:text", { class: "halo", x: name.x + 6 * side, y: Math.max(name.y, 9), "text-anchor": side > 0 ? "start" : "end", fill: name.l.colour }, name.l.title));
  });

  const key = (stroke, dashes, text) => el("span", {},
    el("svg:svg", { width: 24, height: 8 }, el("svg:line", { x2: 24, y1: 4, y2: 4, stroke, "stroke-width": 2, "stroke-dasharray": dashes })), text);
  return el("div", {}, plot,
    el("div", { class: "keys" }, ...lines.map(l => key(l.colour, "none", l.title + (end(l) > last ? ` (goes on to ${end(l).toLocaleString("en")})` : "")))),
    el("div", { class: "keys soft" }, key("currentColor", "none", "the recurrence’s residual, tested against ε"),
      key("currentColor", "4 3", "the true residual, tested against ε̂")));
}

/** @param {string} base64 a bit for each block @param {number} size @returns {Element} */
function sparsityPicture(base64, size) {
  const canvas = el("canvas", { width: size, height: size, role: "img", "aria-label": "Sparsity pattern" });
  const bytes = atob(base64), pen = canvas.getContext("2d");
  pen.fillStyle = "#244f8e";
  for (let bit = 0; bit < size * size; bit++) {
    if (bytes.charCodeAt(bit >> 3) >> (bit & 7) & 1) pen.fillRect(bit % size, Math.floor(bit / size), 1, 1);
  }
  return canvas;
}
