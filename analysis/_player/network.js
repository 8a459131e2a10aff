// The graph, with the edges that its last rewiring added and cut.

const MAX_DRAWN = 15000; // edges; of more, a fixed share is drawn
const MAX_NAMED = 30; // neighbours
const PLACED = {
  objective: ["objective against particle number", "placed by objectives"],
  decision: ["variable against particle number", "placed by variables"],
};
const network = {
  places: new Float32Array(2 * film.size), // in the unit square, on their way to a layout's
  points: new Float32Array(2 * film.size), // the same on the canvas
  glide: null,
};

/** Send the nodes to their places in the frame and layout on show. */
function startGlide(seconds) {
  const first = 2 * film.size * view.index;
  const stored = arrays[`layout ${view.layout}`].subarray(first, first + 2 * film.size);
  const goal = Float32Array.from(stored, (value) => value / 0xffff);
  network.glide = { from: network.places.slice(), goal, start: performance.now(), seconds };
}

function advanceGlide(now) {
  if (!network.glide) return;
  const { from, goal, start, seconds } = network.glide;
  const share = seconds ? clamp((now - start) / (1000 * seconds), 0, 1) : 1;
  for (let i = 0; i < goal.length; i++) network.places[i] = from[i] + share * (goal[i] - from[i]);
  if (share === 1) network.glide = null;
}

const drawnShare = (frame) => Math.max(1, Math.ceil((frame.endEdge - frame.firstEdge) / MAX_DRAWN));

function describeNetwork() {
  const frame = shownFrame();
  const [kept, added, cut] = frame.counts;
  let heading = counted(kept + added, "edge");
  if (added || cut) heading += `: ${whole(added)} new, ${whole(cut)} cut`;
  else if (2 * kept === film.size * (film.size - 1)) heading += ": every pair is joined";
  byId("network-heading").textContent = heading;

  const notes = [];
  if (view.layout in PLACED) {
    const columns = view.layout === "objective" ? film.objectives.length : film.dimensions;
    notes.push(PLACED[view.layout][+(columns > 1)] + (columns > 2 ? " (two principal axes)" : ""));
  }
  if (frame.since !== null && frame.since !== frame.generation - 1) {
    notes.push(`changes since generation ${whole(frame.since)}`);
  }
  if (drawnShare(frame) > 1) notes.push(`1 edge in ${drawnShare(frame)} is drawn`);
  byId("network-note").textContent = notes.join("; ");
}

function drawNetwork() {
  const { pen, width, height, em } = surface(byId("network"));
  const { colours, chosen } = view;
  const { places, points } = network;
  const side = Math.max(1, Math.min(width, height) - 3 * em);
  for (let i = 0; i < places.length; i += 2) {
    points[i] = width / 2 + (places[i] - 0.5) * side;
    points[i + 1] = height / 2 - (places[i + 1] - 0.5) * side;
  }
  // On a clear canvas, thousands of faint lines would round to the wrong hue.
  pen.fillStyle = colours.background;
  pen.fillRect(0, 0, width, height);
  const scale = clamp(side / 520, 0.7, 2);
  const radius = scale * clamp(52 / Math.sqrt(film.size), 1.2, 7);
  drawEdges(pen, side, scale);
  const node = (i, size, colour) =>
    disc(pen, points[2 * i], points[2 * i + 1], size, colour, size > 3 ? colours.background : null);
  for (let i = 0; i < film.size; i++) node(i, radius, colours.particle);
  if (chosen === null) return;

  Object.assign(pen, { fillStyle: colours.background, globalAlpha: 0.68 });
  pen.fillRect(0, 0, width, height);
  pen.globalAlpha = 1;
  const links = linksOf(chosen);
  const [x, y] = points.subarray(2 * chosen);
  drawLinks(pen, points, links, scale);
  const large = Math.max(radius, 3.5);
  for (const { other, kind } of links) {
    node(other, large, kind === CUT ? colours.removed : colours.particle);
  }
  node(chosen, large + 1, colours.text);
  ring(pen, x, y, large + 5);
  const named = links.length <= MAX_NAMED ? links.map((link) => link.other) : [];
  drawNames(pen, [chosen, ...named], large, width, em);
}

/** The chosen particle's edges, between these points. */
function drawLinks(pen, points, links, scale) {
  const { colours, chosen } = view;
  for (const { other, kind } of links) {
    pen.strokeStyle = [colours.muted, colours.added, colours.removed][kind];
    pen.lineWidth = scale * (kind === KEPT ? 1.5 : 2.5) * (links.length > MAX_NAMED ? 0.5 : 1);
    pen.setLineDash(kind === CUT ? [6, 4] : []);
    line(pen, points[2 * chosen], points[2 * chosen + 1], points[2 * other], points[2 * other + 1]);
  }
  pen.setLineDash([]);
}

/** The more line there is, the fainter it is drawn, so that a dense graph stays legible. */
function drawEdges(pen, side, scale) {
  const { low, high, kind } = arrays;
  const { points } = network;
  const frame = shownFrame();
  const share = drawnShare(frame);
  const segments = [[], [], []];
  const length = [0, 0, 0];
  for (let e = frame.firstEdge; e < frame.endEdge; e++) {
    // A hash picks the same edges in every frame, so that a sample does not flicker.
    if ((Math.imul(low[e] * film.size + high[e], 0x9e3779b1) >>> 12) % share) continue;
    const [a, b] = [2 * low[e], 2 * high[e]];
    segments[kind[e]].push(a, b);
    length[kind[e]] += Math.hypot(points[a] - points[b], points[a + 1] - points[b + 1]) / side;
  }
  const strength = 130 / Math.max(length[KEPT] + length[NEW] + length[CUT], 1);
  for (const which of [CUT, KEPT, NEW]) {
    const ink = which === KEPT ? strength : Math.min(2 * strength, 45 / Math.max(length[which], 1));
    const thickness =
      clamp(ink ** 0.3, 0.6, 1.3) * (which === KEPT || length[which] > 150 ? 1.2 : 1.7);
    pen.strokeStyle = [view.colours.edge, view.colours.added, view.colours.removed][which];
    pen.lineWidth = scale * thickness;
    pen.globalAlpha = clamp((1.3 * ink) / thickness, 0.04, which === KEPT ? 0.75 : 1);
    pen.setLineDash(which === CUT && length[CUT] < 150 ? [5, 3] : []);
    const ends = segments[which];
    for (let i = 0; i < ends.length; i += 2) {
      const [a, b] = [ends[i], ends[i + 1]];
      line(pen, points[a], points[a + 1], points[b], points[b + 1]);
    }
  }
  pen.setLineDash([]);
  pen.globalAlpha = 1;
}

/** Name these particles, leaving out a name that would cover an earlier one. */
function drawNames(pen, particles, radius, width, em) {
  const written = [];
  Object.assign(pen, { strokeStyle: view.colours.background, lineWidth: 3 });
  Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
  for (const particle of particles) {
    const text = fitted(pen, nameOf(particle), 9 * em);
    const half = pen.measureText(text).width / 2;
    const lift = radius + 0.6 * em + (particle === view.chosen ? 6 : 0);
    const x = clamp(network.points[2 * particle], half, width - half);
    const y = Math.max(network.points[2 * particle + 1] - lift, em / 2);
    if (written.some((w) => Math.abs(w.x - x) < w.half + half + 2 && Math.abs(w.y - y) < em))
      continue;
    written.push({ x, y, half });
    pen.strokeText(text, x, y);
    write(pen, text, x, y, "center", view.colours.text);
  }
}
