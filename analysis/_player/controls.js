// The clock, and what each button, key and click does.

const STEP_SECONDS = 0.3; // of a glide that the user starts
const lastIndex = film.frames.length - 1;
const clock = { playing: false, due: 0, requested: false, stale: true };
const calm = matchMedia("(prefers-reduced-motion: reduce)");
const secondsPerFrame = () => film.seconds / byId("speed").value;

/** Draw at the next screen refresh; all but the network only if `stale`. */
function refresh(stale = true) {
  clock.stale ||= stale;
  if (!clock.requested) requestAnimationFrame(tick);
  clock.requested = true;
}

function tick(now) {
  advanceGlide(now);
  if (clock.playing && now >= clock.due) {
    // Keep to the timetable, but never rush to catch up after a stall.
    const interval = 1000 * secondsPerFrame();
    clock.due = Math.max(clock.due, now - interval / 2) + interval;
    show(view.index + 1, secondsPerFrame());
    if (view.index === lastIndex) setPlaying(false);
  }
  drawNetwork();
  if (clock.stale) {
    drawFront();
    curves.forEach(drawCurve);
  }
  clock.stale = clock.requested = false;
  if (clock.playing || network.glide) refresh(false);
}

function show(index, seconds) {
  view.index = clamp(index, 0, lastIndex);
  const { generation, failure } = shownFrame();
  const label = `Generation ${whole(generation)} of ${whole(film.last)}`;
  const caption = failure
    ? `Not a small world: ${failure}`
    : "A small world: tight clusters, yet short paths between any two particles";
  byId("generation").textContent = label;
  Object.assign(byId("caption"), { textContent: caption, className: failure ? "" : "small-world" });
  Object.assign(byId("scrub"), { value: view.index, ariaValueText: label });
  describeNetwork();
  describeParticle();
  startGlide(film.glide && !calm.matches ? seconds : 0);
  refresh();
}

function setPlaying(playing) {
  clock.playing = playing && lastIndex > 0;
  byId("play").textContent = clock.playing ? "Pause" : "Play";
  if (!clock.playing) return;
  clock.due = performance.now();
  if (view.index === lastIndex) {
    show(0, STEP_SECONDS);
    clock.due += 1000 * Math.max(secondsPerFrame(), STEP_SECONDS);
  }
  refresh(false);
}

function seek(index) {
  setPlaying(false);
  show(index, STEP_SECONDS);
}

function choose(particle) {
  view.chosen = particle;
  byId("particle").value = particle ?? "";
  describeParticle();
  refresh();
}

function setTheme(name) {
  view.colours = film.themes[name];
  const { style } = document.documentElement;
  for (const [role, colour] of Object.entries(view.colours)) style.setProperty(`--${role}`, colour);
  style.colorScheme = name;
  refresh();
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const stride = event.shiftKey ? 10 : 1;
  const action = {
    " ": () => setPlaying(!clock.playing),
    ArrowLeft: () => seek(view.index - stride),
    ArrowRight: () => seek(view.index + stride),
    Home: () => seek(0),
    End: () => seek(lastIndex),
    Escape: () => choose(null),
  }[event.key];
  // Space presses a focused button or opens a menu, and a number needs the keys that edit it.
  if (event.key === " " && event.target.matches("button, select")) return;
  if (!action || (event.target === byId("particle") && event.key !== "Escape")) return;
  event.preventDefault();
  action();
}

function listen() {
  const on = (id, type, action) => byId(id).addEventListener(type, action);
  document.addEventListener("keydown", onKey);
  // A button that kept the focus after a click would take the next Space for itself.
  document.addEventListener(
    "click",
    (event) => event.detail && event.target.closest("button")?.blur(),
  );
  on("play", "click", () => setPlaying(!clock.playing));
  on("back", "click", () => seek(view.index - 1));
  on("forward", "click", () => seek(view.index + 1));
  on("scrub", "input", (event) => seek(event.target.valueAsNumber));
  on("theme", "change", (event) => setTheme(event.target.value));
  on("across", "change", () => refresh());
  on("up", "change", () => refresh());
  on("layout", "change", (event) => {
    view.layout = event.target.value;
    show(view.index, 2 * STEP_SECONDS);
  });
  on("clear", "click", () => choose(null));
  on("particle", "input", ({ target }) => {
    view.chosen = target.value && target.validity.valid ? target.valueAsNumber : null;
    describeParticle();
    refresh();
  });
  // The list is made anew for each frame, so it must stand still to be clicked.
  on("state", "pointerdown", (event) => event.target.closest("button") && setPlaying(false));
  on("state", "click", (event) => {
    const button = event.target.closest("button");
    if (button) choose(Number(button.value));
  });
  for (const [id, { points }] of Object.entries({ network, front })) {
    on(id, "click", (event) => choose(pointUnder(event, points)));
    on(id, "pointermove", (event) => {
      const particle = pointUnder(event, points);
      event.target.style.cursor = particle === null ? "" : "pointer";
      event.target.title = particle === null ? "" : `Particle ${nameOf(particle)}`;
    });
  }
  for (const curve of curves) {
    const drag = (event) => event.buttons === 1 && seek(frameUnder(event, curve));
    curve.canvas.addEventListener("pointerdown", drag);
    curve.canvas.addEventListener("pointermove", drag);
  }
  const resized = new ResizeObserver(() => refresh());
  document.querySelectorAll(".plot").forEach((plot) => resized.observe(plot));
}

function build() {
  const fill = (id, names, chosen) =>
    byId(id).append(...names.map((name, k) => new Option(name, name, false, k === chosen)));
  const [themes, objectives] = [Object.keys(film.themes), film.objectives.map(({ name }) => name)];
  fill("layout", film.layouts, film.layouts.indexOf(film.layout));
  fill("theme", themes, themes.indexOf(film.theme));
  fill("across", objectives, 0);
  fill("up", objectives, 1);
  document.title = byId("title").title = byId("title").textContent = film.title;
  byId("front-axes").hidden = objectives.length <= 2;
  byId("truth-key").hidden = !arrays.truth.length;
  byId("particle").max = film.size - 1;
  byId("scrub").max = lastIndex;
  for (const id of ["play", "back", "forward", "scrub"]) byId(id).disabled = !lastIndex;
  const [clustering, pathLength, ...others] = film.charts;
  [[clustering], [pathLength], others].forEach(addCurve);
}

async function start() {
  byId("notice").textContent = "Loading…";
  try {
    await unpack();
  } catch (error) {
    byId("notice").textContent =
      `The player could not start; it needs a browser from 2023 or later. (${error})`;
    return;
  }
  build();
  listen();
  setTheme(film.theme);
  show(0, 0);
  advanceGlide(0);
  byId("notice").hidden = true;
  byId("player").hidden = false;
}

start();
