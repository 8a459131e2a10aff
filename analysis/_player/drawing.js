// Canvas helpers. All lengths are in CSS pixels.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Clear a canvas, fit it to its box and the screen's density, and give its context. */
function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const density = window.devicePixelRatio || 1;
  canvas.width = Math.round(width * density);
  canvas.height = Math.round(height * density);
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  const em = 0.82 * parseFloat(style.fontSize);
  pen.scale(density, density);
  pen.font = `${em}px ${style.fontFamily}`;
  pen.lineJoin = "round";
  return { pen, width, height, em };
}

function disc(pen, x, y, radius, colour, rim = null) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
  if (rim) {
    Object.assign(pen, { strokeStyle: rim, lineWidth: 1 });
    pen.stroke();
  }
}

function ring(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: view.colours.text, lineWidth: 2 });
  pen.stroke();
}

function line(pen, x0, y0, x1, y1) {
  pen.beginPath();
  pen.moveTo(x0, y0);
  pen.lineTo(x1, y1);
  pen.stroke();
}

function write(pen, text, x, y, align, colour = view.colours.muted) {
  Object.assign(pen, { textAlign: align, textBaseline: "middle", fillStyle: colour });
  pen.fillText(text, x, y);
}

/** `text`, cut short if it is wider than `room`. */
function fitted(pen, text, room) {
  const letters = Array.from(text).slice(0, 200);
  if (pen.measureText(text).width <= room) return text;
  while (letters.length && pen.measureText(letters.join("") + "…").width > room) letters.pop();
  return letters.join("") + "…";
}

/** A linear scale with up to about `count` round ticks. */
function linear(low, high, count, leastStep = 0) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(leastStep, power * [1, 2, 5, 10].find((k) => k * power >= rough));
  const digits = Math.ceil(Math.log10(Math.max(-low, high) / step)) + 1;
  const ticks = [];
  for (let k = 0, first = Math.ceil(low / step); k <= count && (first + k) * step <= high; k++) {
    const value = (first + k) * step;
    ticks.push([value, number(value, clamp(digits, 2, 15))]);
  }
  return { ticks, share: (value) => (value - low) / (high - low) };
}

/** Draw the axes of two scales, and give the box inside them and the maps into it. */
function axes({ pen, width, height, em }, across, up, acrossLabel, upLabel = "") {
  const widest = Math.max(2 * em, ...up.ticks.map(([, text]) => pen.measureText(text).width));
  const left = widest + (upLabel ? 1.9 : 0.5) * em;
  const [right, top, bottom] = [
    width - 0.9 * em,
    0.6 * em,
    height - (acrossLabel ? 2.8 : 1.6) * em,
  ];
  const x = (value) => left + across.share(value) * (right - left);
  const y = (value) => bottom - up.share(value) * (bottom - top);
  Object.assign(pen, { strokeStyle: view.colours.grid, lineWidth: 1 });
  for (const [value, text] of up.ticks) {
    line(pen, left, y(value), right, y(value));
    write(pen, text, left - 0.4 * em, y(value), "right");
  }
  pen.strokeStyle = view.colours.muted;
  line(pen, left, top, left, bottom);
  line(pen, left, bottom, right, bottom);
  let taken = -Infinity;
  for (const [value, text] of across.ticks) {
    const half = pen.measureText(text).width / 2;
    if (x(value) - half < taken + 0.4 * em) continue;
    line(pen, x(value), bottom, x(value), bottom + 3);
    write(pen, text, Math.min(x(value), width - half), bottom + em, "center");
    taken = x(value) + half;
  }
  write(
    pen,
    fitted(pen, acrossLabel, right - left),
    (left + right) / 2,
    bottom + 2.15 * em,
    "center",
  );
  pen.save();
  pen.rotate(-Math.PI / 2);
  write(pen, fitted(pen, upLabel, bottom - top), -(top + bottom) / 2, 0.7 * em, "center");
  pen.restore();
  return { left, right, top, bottom, x, y };
}

/** The number of the point, of [x0, y0, x1, y1, ...], that is under the pointer; or null. */
function pointUnder(event, points) {
  let [nearest, least] = [null, 14];
  for (let i = 0; 2 * i < points.length; i++) {
    const distance = Math.hypot(points[2 * i] - event.offsetX, points[2 * i + 1] - event.offsetY);
    if (distance < least) [nearest, least] = [i, distance];
  }
  return nearest;
}
