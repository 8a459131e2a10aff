// The lab in one output cell: its clock, its requests to the kernel, and its panels.

const RATES = [1, 2, 5, 10, 20, 60]; // generations a second
const PATIENCE = 4000; // milliseconds without an answer, before that is said
const HINTS = {
  network:
    "Click an edge to cut it. Click two particles to join or part them. " +
    "Drag a line across the graph to cut the swarm in two.",
  landscape: "Drag a particle to move it. It is evaluated there in the next generation.",
};

/** The content of a setup or a frame from the kernel. */
function contentOf({ content: { buffer, byteOffset, byteLength } }) {
  return unpack(new Uint8Array(buffer, byteOffset, byteLength));
}

class LabView {
  constructor(model) {
    Object.assign(this, { model, playing: false, rate: 5, due: 0, chosen: null, count: 0 });
    this.id = Math.random().toString(36); // several views may share one kernel object
    this.waiting = new Map(); // the timers of the requests that have no answer yet
    this.network = new EditableNetwork(this);
    this.landscape = new EditableLandscape(this);
    this.objectives = new Panel("objectives");
    for (const [name, text] of Object.entries(HINTS)) {
      this[name].root.append(paragraph("hint", text));
    }
    this.settings = element("div", { className: "settings" });
    this.generation = element("b", { className: "generation" });
    this.coloring = element("label");
    this.colors = paragraph("legend");
    this.side = element("div", { className: "side" });
    this.status = element("p", { className: "status", role: "status" });
    this.code = element("pre", { tabIndex: 0 });
    const button = (text, action) => element("button", { onclick: action }, text);
    this.play = button("Play", () => this.setPlaying(!this.playing));
    const rates = RATES.map((rate) => [rate, `${rate} a second`]);
    const speed = menu("Speed", rates, this.rate, (rate) => (this.rate = Number(rate)));
    const save = (suffix) => {
      this.setPlaying(false);
      this.request("save", suffix);
      this.say("Saving…");
    };
    const step = () => {
      this.setPlaying(false);
      this.request("step");
    };
    const bar = [
      this.play,
      button("Step", step),
      button("Reset", () => this.request("reset")),
      button("Cut in two", () => this.request("split", this.network.leftHalf())),
      element("label", {}, "Speed ", speed),
      this.coloring,
      this.generation,
      button("Save GIF", () => save("gif")),
      button("Save run", () => save("npz")),
    ];
    const summary = element("summary", {}, "The Python that gives this run");
    this.root = element(
      "div",
      { className: "swarmgraph lab" },
      element("div", { className: "toolbar" }, ...bar),
      this.status,
      this.colors,
      element("div", { className: "panels" }, this.network.root, this.landscape.root, this.side),
      this.settings,
      element("details", { open: true }, summary, this.code),
    );
    // Otherwise JupyterLab takes the digits typed into a box for its own shortcuts.
    this.root.dataset.lmSuppressShortcuts = true;
  }

  /** Take the kernel's latest frame, and its setup if the swarm is new. */
  receive() {
    const [setup, sent] = [this.model.get("_setup"), this.model.get("_frame")];
    if (sent.setup !== setup.number) return;
    this.frame = contentOf(sent);
    if (this.setup?.number !== setup.number) this.begin(setup, this.frame);
    update(this.generation, this.frame.clock);
    update(this.colors, ...colorKeys(this.frame.colorKey));
    this.coloring.lastChild.value = this.frame.coloring;
    update(this.code, sent.code);
    this.show(this.playing ? Math.min(1 / this.rate, 0.4) * (this.rate <= 5) : 0.3);
  }

  begin(setup, { charts, coloring }) {
    Object.assign(this, { setup: { ...setup, ...contentOf(setup) }, chosen: null });
    const { theme, colorings, panels } = this.setup;
    applyTheme(this.root, theme);
    this.showSettings();
    const choose = (name) => this.request("colour", name);
    this.coloring.replaceChildren("Colour ", menu("Colour", colorings, coloring, choose));
    this.panels = Object.keys(panels).map((name) => Object.assign(this[name], { name }));
    const choices = panels.objectives ? [0] : [0, 1];
    this.charts = choices.map((k) => new ChartPanel(charts, this.charts?.[k]?.menu.value ?? k));
    this.side.replaceChildren(...[...this.panels.slice(2), ...this.charts].map(({ root }) => root));
  }

  showSettings() {
    showSettings(this.settings, this.setup.controls, (...values) => this.request("set", ...values));
  }

  show(seconds) {
    const { setup, chosen } = this;
    const { history, theme } = setup;
    const { panels, layout, colors, colorKey, charts } = this.frame;
    const network = { ...panels.network, ...layout };
    const shown = { history, network, colors, palette: colorKey.palette, theme, chosen };
    for (const one of this.panels) {
      const frame = one === this.network ? network : panels[one.name];
      one.show({ ...shown, panel: setup.panels[one.name], frame }, seconds);
    }
    for (const chart of this.charts) chart.show(charts, 0, theme);
    this.refresh();
  }

  choose(node) {
    this.chosen = node;
    this.show(0);
  }

  refresh() {
    this.drawing ??= requestAnimationFrame((now) => {
      this.drawing = null;
      const moving = [...this.panels, ...this.charts].map((panel) => panel.draw(now));
      if (moving.includes(true)) this.refresh();
    });
  }

  setPlaying(playing) {
    this.playing = playing;
    this.play.textContent = playing ? "Pause" : "Play";
    this.proceed();
  }

  /** Ask for the next step when it is due. The swarm waits while the pointer is down. */
  proceed() {
    clearTimeout(this.timer);
    const held = this.network.stroke || this.landscape.stroke;
    if (!this.playing || this.waiting.size || held) return;
    const [now, interval] = [performance.now(), 1000 / this.rate];
    if (now < this.due) {
      this.timer = setTimeout(() => this.proceed(), this.due - now);
      return;
    }
    this.due = Math.max(this.due, now - interval / 2) + interval;
    this.request("step");
  }

  request(action, ...values) {
    const id = `${this.id} ${this.count++}`;
    const silent = "Waiting for the kernel. If it was restarted, run this cell again.";
    if (action !== "step" || !this.playing || this.failed) this.say("");
    const timer = setTimeout(() => action === "save" || this.say(silent), PATIENCE);
    this.waiting.set(id, { timer, action, since: performance.now() });
    this.model.send({ id, action, values });
  }

  answered({ id, message, failed }) {
    const request = this.waiting.get(id);
    if (!request) return;
    this.waiting.delete(id);
    clearTimeout(request.timer);
    if (message || performance.now() - request.since >= PATIENCE) this.say(message, failed);
    // A setting that was refused goes back to the value that the swarm has.
    if (failed && request.action === "set") this.showSettings();
    if (failed) this.setPlaying(false);
    this.proceed();
  }

  say(message, failed = false) {
    this.failed = failed;
    update(this.status, message);
    this.status.classList.toggle("failed", failed);
  }
}

export default {
  render({ model, el }) {
    const lab = new LabView(model);
    const listeners = {
      "change:_frame": () => lab.receive(),
      "msg:custom": (answer) => lab.answered(answer),
    };
    for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);
    el.append(lab.root);
    lab.receive();
    const resized = new ResizeObserver(() => lab.show(0));
    resized.observe(lab.root);
    return () => {
      lab.setPlaying(false);
      resized.disconnect();
      for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
    };
  },
};
