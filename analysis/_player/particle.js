// The state and the neighbours of the chosen particle.

const MAX_LISTED = 200; // neighbours

function describeParticle() {
  const { chosen } = view;
  byId("clear").hidden = chosen === null;
  byId("particle-label").textContent = chosen !== null && film.labels ? nameOf(chosen) : "";
  byId("state").replaceChildren(...(chosen === null ? hints() : stateOf(chosen)));
}

const hint = (...children) => element("p", { className: "hint" }, ...children);

function hints() {
  const texts = [
    "Click a particle to see its state and its neighbours.",
    "Space plays and pauses, and the arrow keys step. Click or drag on a curve to go to a generation.",
  ];
  if (film.frames.length <= film.last) {
    texts.push(
      `This file holds ${whole(film.frames.length)} of the run's ${whole(film.last + 1)} generations.`,
    );
  }
  return [...texts, `Run: ${film.settings}.`].map((text) => hint(text));
}

function stateOf(particle) {
  const one = (name) => valuesOf(name, particle)[0];
  const links = linksOf(particle);
  const neighbours = links.filter((link) => link.kind !== CUT);
  const facts = [counted(neighbours.length, "neighbour")];
  if (!Number.isNaN(one("target_degree"))) facts[0] += ` (target ${number(one("target_degree"))})`;
  facts.push(`crowding ${number(one("crowding"))}`);
  if (one("leader") >= 0) {
    facts.push(`followed ${one("leader") === particle ? "itself" : nameOf(one("leader"))}`);
  }
  if (one("violation") === Infinity) facts.push("invalid: the problem gave NaN or infinity here");
  else if (one("violation") > 0) facts.push(`infeasible by ${number(one("violation"))}`);

  const names = film.objectives.map((objective) => objective.name);
  const aims = { now: "objectives", best: "best_objectives" };
  const parts = [element("p", { id: "facts" }, facts.join(", "))];
  parts.push(table(particle, "objective", names, aims, 6));
  if (links.length) {
    const key = (link) => (Number.isNaN(link.discrepancy) ? Number.MAX_VALUE : link.discrepancy);
    const listed = links.sort((a, b) => key(a) - key(b)).slice(0, MAX_LISTED);
    parts.push(hint("Neighbours, with their discrepancies"));
    parts.push(element("div", { id: "neighbours" }, ...listed.map(chip)));
    if (links.length > MAX_LISTED)
      parts.push(hint(`And ${whole(links.length - MAX_LISTED)} more.`));
  }
  const moves = { now: "position", best: "best_position", velocity: "velocity" };
  parts.push(table(particle, "variable", film.variables, moves, 4));
  if (film.dimensions > film.variables.length) {
    parts.push(hint(`The first ${film.variables.length} of ${whole(film.dimensions)} variables.`));
  }
  return parts;
}

function chip({ other, kind, discrepancy }) {
  const className = ["edge", "added", "removed"][kind];
  const title = ["Kept", "New", "Just cut"][kind];
  const figure = element("small", {}, kind === CUT ? "cut" : number(discrepancy, 2));
  const tag = kind === NEW ? [element("small", {}, "new")] : [];
  return element("button", { className, title, value: other }, nameOf(other), figure, ...tag);
}

function table(particle, what, names, columns, digits) {
  const row = (tag, texts) =>
    element("tr", {}, ...texts.map((text) => element(tag, { title: text }, text)));
  const values = Object.values(columns).map((name) => valuesOf(name, particle));
  const rows = names.map((name, k) =>
    row("td", [name, ...values.map((v) => number(v[k], digits))]),
  );
  const head = element("thead", {}, row("th", [what, ...Object.keys(columns)]));
  return element("table", { id: `${what}s` }, head, element("tbody", {}, ...rows));
}
