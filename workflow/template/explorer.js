// The explorable figure: its controls and its plots. simulation.js does the experiment.
addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector("#explorer form");
  if (!form) return;
  const settings = JSON.parse(form.dataset.settings), { length, sizes } = settings;
  const fields = form.elements, part = (name) => document.getElementById(`explorer-${name}`);
  const rows = [...form.querySelectorAll("tr[data-curve]")];
  const curves = rows.map((row) => row.dataset.curve).reverse(); // so that the formula lies on top
  const count = (n) => n.toLocaleString("en");
  const short = (x) => (x < 1000 ? x.toPrecision(x >= 1 && x < 10 ? 4 : 3) : count(Number(x.toPrecision(3))));
  const decade = (n) => (n >= 0 && n < 3 ? 10 ** n : `10${[...`${n}`].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")}`);
  let seed = BigInt(settings.seed), run = null, latest = 0, timer = 0;

  // Axes: `at` takes a value to its share of the axis, and ticks are [value, label].
  const whole = (low, high) => Array.from({ length: Math.floor(high) - Math.ceil(low) + 1 }, (_, i) => Math.ceil(low) + i);

  function logarithmic(low, high, most) {
    const first = Math.log10(low), last = Math.log10(high), powers = whole(first, last);
    const ticks = powers.filter((n) => n % Math.ceil(powers.length / most) === 0).map((n) => [10 ** n, decade(n)]);
    return { at: (value) => (Math.log10(value) - first) / (last - first), ticks };
  }

  function linear(low, high, most) {
    const least = (high - low) / most, unit = 10 ** Math.floor(Math.log10(least));
    const step = unit * [1, 2, 5, 10].find((times) => times * unit >= least);
    const values = whole(low / step, high / step).map((n) => Number((n * step).toPrecision(6)));
    return { at: (value) => (value - low) / (high - low), ticks: values.map((value) => [value, value]) };
  }

  function plot(name, title, x, y, points) {
    const svg = part(name), { width, height } = svg.getBoundingClientRect();
    const left = 36, right = width - 10, top = 8, bottom = height - 34;
    const X = (value) => (left + (right - left) * x.at(value)).toFixed(1);
    const Y = (value) => (bottom - (bottom - top) * y.at(value)).toFixed(1);
    const text = (u, v, anchor, words) => `<text x="${u}" y="${v}" text-anchor="${anchor}">${words}</text>`;
    const line = (curve) => points(curve).map(([u, v]) => `${X(u)},${Y(v)}`);
    svg.innerHTML = [
      ...y.ticks.map(([v, label]) => `<path d="M${left} ${Y(v)}H${right}"/>` + text(left - 5, +Y(v) + 4, "end", label)),
      ...x.ticks.map(([u, label]) => `<path d="M${X(u)} ${top}V${bottom + 3}"/>` + text(X(u), bottom + 16, "middle", label)),
      text((left + right) / 2, height - 3, "middle", title),
      // The first point is doubled, so that an ensemble of one still leaves a dot.
      ...curves.map((curve) => `<polyline data-curve="${curve}" points="${line(curve).map((p, i) => (i ? p : `${p} ${p}`)).join(" ")}"/>`),
    ].join("");
  }

  // Every curve as it stands, and its ratio to the formula: the inner median, and at f = 0.
  function snapshot() {
    const values = { ...run.predictions, ...run.ensemble.estimates()[0] }, between = {}, zero = {};
    for (const curve of curves) {
      const ratios = values[curve].map((value, k) => value / values.theory[k]);
      const inner = ratios.slice(1, -1).sort(), middle = (inner.length - 1) / 2;
      between[curve] = (inner[Math.floor(middle)] + inner[Math.ceil(middle)]) / 2;
      zero[curve] = ratios[0];
    }
    return { members: run.ensemble.members, values, between, zero };
  }

  function draw() {
    clearTimeout(timer);
    timer = 0;
    const now = snapshot(), history = [...run.history, now], { values } = now;
    const all = (pick) => history.flatMap((then) => Object.values(pick(then)));
    const powers = curves.flatMap((curve) => [...values[curve]]);
    // The axis only widens as an ensemble grows, or the curves would jump about.
    run.range = [Math.min(run.range[0], Math.min(...powers) / 1.5), Math.max(run.range[1], Math.max(...powers))];
    plot("response", "frequency (cycles per sample)", linear(0, 0.5, 5), logarithmic(...run.range, 6),
      (curve) => Array.from(values[curve], (value, k) => [k / length, value]));
    const members = logarithmic(1, sizes.at(-1), 6);
    const trace = (name) => (curve) =>
      curve in run.predictions ? [1, sizes.at(-1)].map((m) => [m, now[name][curve]])
      : history.map((then) => [then.members, then[name][curve]]);
    const between = all((then) => then.between), zero = all((then) => then.zero);
    const least = Math.min(...between), most = Math.max(...between), margin = (most - least) / 12 + 0.002;
    plot("between", "members", members, linear(least - margin, most + margin, 5), trace("between"));
    plot("zero", "members", members, logarithmic(Math.min(...zero) / 1.5, Math.max(...zero, 10), 5), trace("zero"));
    for (const { dataset, cells } of rows) {
      cells[1].textContent = short(now.between[dataset.curve]);
      cells[2].textContent = short(now.zero[dataset.curve]);
    }
    part("count").textContent = `${count(now.members)} ${now.members > 1 ? "members" : "member"}`;
  }
  const redraw = () => (timer ||= setTimeout(draw, 40)); // drawing more often would slow the experiment

  function add() {
    run.ensemble.add();
    if (run.ensemble.members >= 1.08 * (run.history.at(-1)?.members ?? 0)) run.history.push(snapshot());
  }

  // Brings the ensemble into line with the controls. `tenfold` is the least time, in milliseconds,
  // for it to grow ten times, so that the eye can follow.
  async function update(tenfold = 0) {
    const mine = ++latest, began = performance.now();
    const alpha = fields.alpha.valueAsNumber, initial = fields.start.valueAsNumber, members = sizes[fields.members.value];
    for (const [name, text] of [["alpha", alpha.toFixed(2)], ["members", count(members)], ["start", initial.toFixed(2)]]) {
      fields[name].setAttribute("aria-valuetext", text);
      fields[name].labels[0].querySelector("b").textContent = text;
    }
    const call = (size) => `foar.ensemble(${alpha}, ${size}, ${length}, initial=${initial}, seed=${seed})`;
    part("call").textContent = call(members);
    if (run?.key !== call(1) || run.ensemble.members > members) {
      const ensemble = simulation.ensemble({ alphas: [alpha], length, initial, seed });
      run = { key: call(1), ensemble, predictions: simulation.predictions(alpha, length, initial), history: [], range: [0.1, 10] };
      add();
    }
    const due = () => (tenfold ? Math.min(members, 10 ** ((performance.now() - began) / tenfold)) : members);
    part("plots").setAttribute("aria-busy", true);
    do {
      await simulation.slice(() => run.ensemble.members < due(), add);
      if (mine !== latest) return;
      redraw();
    } while (run.ensemble.members < members);
    draw();
    part("plots").setAttribute("aria-busy", false);
    const results = rows.slice(2).map(({ cells }) => `${cells[0].textContent} ${cells[1].textContent}`);
    part("spoken").textContent = `Seed ${seed}, ${count(members)} members. Over the formula, at the inner frequencies: ${results.join(", ")}.`;
  }

  form.addEventListener("input", () => update());
  form.addEventListener("submit", (event) => event.preventDefault());
  part("noise").addEventListener("click", () => {
    seed++;
    update(matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 700);
  });
  form.hidden = false;
  part("fallback").classList.add("print-only");
  update();
  new ResizeObserver(() => form.offsetWidth && redraw()).observe(part("plots"));
});
