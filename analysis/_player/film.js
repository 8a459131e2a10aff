// The recording, as _content.py packs it, and the part of it that is on show.

const byId = (id) => document.getElementById(id);
const film = JSON.parse(byId("data").textContent);
const [KEPT, NEW, CUT] = [0, 1, 2];
const arrays = {};
const view = { index: 0, layout: film.layout, colours: film.themes[film.theme], chosen: null };
const shownFrame = () => film.frames[view.index];

async function unpack() {
  const types = {
    uint8: Uint8Array,
    uint16: Uint16Array,
    int16: Int16Array,
    float32: Float32Array,
    float64: Float64Array,
  };
  const text = atob(film.bytes);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  let at = 0;
  for (const [name, type, length] of film.arrays) {
    arrays[name] = new types[type](length);
    const bytes = new Uint8Array(arrays[name].buffer);
    const width = types[type].BYTES_PER_ELEMENT;
    for (let plane = 0; plane < width; plane++) {
      for (let i = plane; i < bytes.length; i += width) bytes[i] = planes[at++];
    }
  }
  let edges = 0;
  let members = 0;
  for (const frame of film.frames) {
    frame.firstEdge = edges;
    frame.endEdge = edges += frame.counts[KEPT] + frame.counts[NEW] + frame.counts[CUT];
    frame.firstMember = members;
    members += frame.front;
  }
}

/** A particle's values of an array, in the frame on show. */
function valuesOf(name, particle) {
  const width = arrays[name].length / (film.frames.length * film.size);
  const first = (view.index * film.size + particle) * width;
  return arrays[name].subarray(first, first + width);
}

/** A particle's edges in the frame on show, with those just cut. */
function linksOf(particle) {
  const { low, high, kind, discrepancy } = arrays;
  const { firstEdge, endEdge } = shownFrame();
  const links = [];
  for (let e = firstEdge; e < endEdge; e++) {
    if (low[e] === particle || high[e] === particle) {
      links.push({
        other: low[e] + high[e] - particle,
        kind: kind[e],
        discrepancy: discrepancy[e],
      });
    }
  }
  return links;
}

const nameOf = (particle) => (film.labels ? film.labels[particle] : String(particle));
const whole = (count) => count.toLocaleString("en-US");
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

function number(value, digits = 3) {
  if (value === null || Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const size = Math.abs(value);
  if (size >= 1e7 || (size && size < 1e-3)) {
    return value
      .toExponential(digits - 1)
      .replace(/\.?0*e/, "e")
      .replace("+", "");
  }
  return size >= 10 ** digits
    ? whole(Math.round(value))
    : String(Number(value.toPrecision(digits)));
}

/** A new element. Strings among its children become text, never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
