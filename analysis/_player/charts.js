// The metric curves.

const curves = [];
const everySeries = film.charts.flatMap((chart) => chart.series);
const pieces = everySeries.find(({ column }) => column === "components").values;

/** Generations; in a long run the early ones, where most happens, get more room. */
const timeline = (() => {
  const [start, end] = [film.measured[0], Math.max(film.measured.at(-1), film.measured[0] + 1)];
  if (end - start <= 40 || 2 * start > end) {
    const pad = 0.02 * (end - start);
    return { ...linear(start - pad, end + pad, 5, 1), label: "generation" };
  }
  const warp = (generation) => Math.asinh(generation / 5);
  const [low, high] = [warp(start) - 0.06, warp(end) + 0.06];
  const marks = end > 400 ? [0, 10, 100, 1e3, 1e4, 1e5, 1e6] : [0, 5, 10, 25, 50, 100, 250];
  return {
    ticks: marks.filter((mark) => start <= mark && mark <= end).map((mark) => [mark, whole(mark)]),
    share: (generation) => (warp(generation) - low) / (high - low),
    label: "generation (log scale)",
  };
})();

function addCurve(choices) {
  const curve = {
    chart: choices[0],
    canvas: element("canvas", { role: "img" }),
    value: element("b"),
    remark: element("small"),
    legend: element("p", { className: "legend" }),
  };
  let heading = choices[0].heading;
  if (choices.length > 1) {
    const options = choices.map((chart) => new Option(chart.heading));
    heading = element("select", { id: "metric", ariaLabel: "Metric" }, ...options);
    heading.addEventListener("change", () => {
      curve.chart = choices[heading.selectedIndex];
      drawCurve(curve);
    });
  }
  const plot = element("div", { className: "plot" }, curve.canvas);
  const title = element("h2", {}, heading, " ", curve.value, " ", curve.remark);
  byId("charts").append(element("section", {}, title, curve.legend, plot));
  curves.push(curve);
}

function heightOf(series) {
  const known = series.flatMap(({ values }) => values.filter((value) => value !== null));
  let low = known.reduce((a, b) => Math.min(a, b), Infinity);
  let high = known.reduce((a, b) => Math.max(a, b), -Infinity);
  if (series[0].column === "clustering") [low, high] = [0, 1];
  if (series[0].column === "path_length") [low, high] = [1, Math.max(high, 2)];
  const pad = 0.05 * (high - low) || 0.05 * Math.abs(high) || 0.5;
  return linear(low - pad, high + pad, 4, high - low > 1 && known.every(Number.isInteger) ? 1 : 0);
}

function drawCurve(curve) {
  const { series, heading } = curve.chart;
  const { colours } = view;
  const at = film.measured.indexOf(shownFrame().generation);
  const [value, reference] = series.map(({ values }) => values[at]);
  const shaded = series[0].column === "path_length" && pieces.some((count) => count > 1);

  let remark = value === null ? "undefined" : "";
  if (shaded && pieces[at] > 1) remark = `none: ${counted(pieces[at], "piece")}`;
  else if (series[1]?.legend === "random" && value !== null && reference > 0) {
    remark = `${(value / reference).toFixed(1)}× random`;
  }
  curve.value.textContent = value === null ? "" : number(value);
  curve.remark.textContent = remark;
  curve.canvas.ariaLabel = `${heading} over the generations`;
  const keys = series.map(({ legend }, k) => [legend, k ? "dashed reference" : "own"]);
  if (shaded) keys.push(["in pieces", "wide removed"]);
  const key = ([legend, look]) => element("span", { className: `line ${look}` }, legend);
  curve.legend.replaceChildren(...keys.filter(([legend]) => legend).map(key));

  const sheet = surface(curve.canvas);
  const { pen } = sheet;
  const label = curve === curves.at(-1) ? timeline.label : "";
  const box = axes(sheet, timeline, heightOf(series), label);
  const xs = film.measured.map(box.x);
  curve.place = box.x;
  if (shaded) {
    Object.assign(pen, { fillStyle: colours.removed, globalAlpha: 0.25 });
    pen.beginPath();
    xs.forEach((x, i) => {
      const from = i ? (xs[i - 1] + x) / 2 : box.left;
      const to = i + 1 < xs.length ? (x + xs[i + 1]) / 2 : box.right;
      if (pieces[i] > 1) pen.rect(from, box.top, to - from, box.bottom - box.top);
    });
    pen.fill();
    pen.globalAlpha = 1;
  }
  // What is still to come is faint.
  for (const [shown, opacity] of [
    [xs, 0.3],
    [xs.slice(0, at + 1), 1],
  ]) {
    pen.globalAlpha = opacity;
    if (series[1]) drawSeries(pen, shown, series[1].values, box.y, colours.muted, [5, 3]);
    drawSeries(pen, shown, series[0].values, box.y, colours.text, []);
  }
  Object.assign(pen, { strokeStyle: colours.added, lineWidth: 1.5 });
  line(pen, xs[at], box.top, xs[at], box.bottom);
  if (value !== null) disc(pen, xs[at], box.y(value), 4.5, colours.added, colours.background);
}

function drawSeries(pen, xs, values, y, colour, dash) {
  const known = (i) => (values[i] ?? null) !== null;
  Object.assign(pen, { strokeStyle: colour, lineWidth: dash.length ? 1.2 : 1.4 });
  pen.setLineDash(dash);
  pen.beginPath();
  xs.forEach((x, i) => known(i) && pen[known(i - 1) ? "lineTo" : "moveTo"](x, y(values[i])));
  pen.stroke();
  pen.setLineDash([]);
  // A value with no neighbour on the line would not be drawn at all.
  xs.forEach((x, i) => {
    if (known(i) && !known(i - 1) && !known(i + 1)) disc(pen, x, y(values[i]), 1.8, colour);
  });
}

/** The frame nearest to the pointer on a curve. */
function frameUnder(event, curve) {
  const gaps = film.frames.map((frame) => Math.abs(curve.place(frame.generation) - event.offsetX));
  return gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
}
