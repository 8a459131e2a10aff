// Objective space: two chosen objectives, or a single one against the particle's number.

const front = { points: new Float32Array(2 * film.size) }; // the particles on the canvas

function drawFront() {
  const { colours } = view;
  const frame = shownFrame();
  const m = film.objectives.length;
  const members = arrays.front.subarray(m * frame.firstMember).subarray(0, m * frame.front);
  let heading = `Front: ${counted(frame.front, "point")}`;
  if (m === 1) heading = `Best so far: ${number(members[0] ?? null, 4)}`;
  byId("front-heading").textContent = frame.feasible ? heading : "No feasible point yet";

  const [a, b] = m === 1 ? [0, 0] : [byId("across").selectedIndex, byId("up").selectedIndex];
  const order = { name: "particle", low: 0, high: film.size - 1, step: 1 };
  const [across, up] = [m === 1 ? order : film.objectives[a], film.objectives[b]];
  const scale = ({ low, high, step }) =>
    linear(low - 0.02 * (high - low), high + 0.02 * (high - low), 6, step);
  const sheet = surface(byId("front"));
  const { pen } = sheet;
  const box = axes(sheet, scale(across), scale(up), across.name, up.name);
  const unit = sheet.em / 12;
  const inside = (x, y) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;

  function scatter(values, radius, colour, opacity) {
    pen.beginPath();
    for (let i = 0; i < values.length; i += m) {
      const [x, y] = [m === 1 ? box.left : box.x(values[i + a]), box.y(values[i + b])];
      if (!inside(x, y)) continue;
      pen.moveTo(x + radius, y);
      if (m === 1) pen.rect(x, y - radius / 2, box.right - x, radius);
      else pen.arc(x, y, radius, 0, 2 * Math.PI);
    }
    Object.assign(pen, { fillStyle: colour, globalAlpha: opacity });
    pen.fill();
  }
  scatter(arrays.truth, unit * (m > 2 ? 2.5 : 5), colours.front, m > 2 ? 0.35 : 0.6);
  scatter(members, 2.8 * unit, colours.archive, 1);

  const radius = unit * clamp(18 / Math.sqrt(film.size), 0.8, 2.5);
  let [beyond, invalid] = [0, 0];
  front.points.fill(NaN);
  for (let i = 0; i < film.size; i++) {
    const values = valuesOf("objectives", i);
    if (!values.every(Number.isFinite)) {
      invalid++;
      continue;
    }
    const [trueX, trueY] = [box.x(m === 1 ? i : values[a]), box.y(values[b])];
    const [x, y] = [clamp(trueX, box.left, box.right), clamp(trueY, box.top, box.bottom)];
    front.points.set([x, y], 2 * i);
    if (inside(trueX, trueY)) disc(pen, x, y, radius, colours.particle);
    else write(pen, "×", x, y, "center");
    beyond += !inside(trueX, trueY);
  }
  if (view.chosen !== null) {
    drawLinks(pen, front.points, linksOf(view.chosen), 0.6 * unit);
    ring(pen, ...front.points.subarray(2 * view.chosen, 2 * view.chosen + 2), 7 * unit);
  }
  const notes = [
    beyond && `× ${whole(beyond)} off the axes`,
    invalid && `${whole(invalid)} invalid`,
  ];
  byId("front-note").textContent = byId("front-note").title = notes.filter(Boolean).join(", ");
}
