// The explorable figure: its controls and its plots. simulation.js does the experiment.
addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector("#explorer form");
  if (!form) return;
  const settings = JSON.parse(form.dataset.settings);
  const { length, sizes } = settings;
  const fields = form.elements;
  const part = (name) => document.getElementById(`explorer-${name}`);
  const rows = [...form.querySelectorAll("tr[data-curve]")];
  const curves = rows.map((row) => row.dataset.curve).reverse(); // so that the formula lies on top

  const REDRAW_MILLISECONDS = 40; // drawing more often would slow the experiment
  const GROWTH_PER_POINT = 1.08; // the traces gain a point each time the ensemble grows by this factor
  const LARGEST_SEED = 2n ** 64n - 1n; // as in the report's settings

  let seed = BigInt(settings.seed); // the last one that could be read from its field
  let run = null; // the ensemble on show, with its predictions and its history
  let latestUpdate = 0; // an update stops when a later one has begun
  let redrawTimer = 0;

  const count = (n) => n.toLocaleString("en");
  const countOfMembers = (n) => `${count(n)} ${n === 1 ? "member" : "members"}`;

  function short(x) {
    if (x >= 1000) return count(Number(x.toPrecision(3)));
    return x.toPrecision(x >= 1 && x < 10 ? 4 : 3); // a ratio just above 1 needs the extra digit
  }

  function powerOfTen(n) {
    if (n >= 0 && n < 3) return 10 ** n;
    const raised = [...String(n)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻");
    return `10${raised.join("")}`;
  }

  function integersBetween(low, high) {
    const first = Math.ceil(low);
    return Array.from({ length: Math.floor(high) - first + 1 }, (_, i) => first + i);
  }

  // Two kinds of axis. `at` takes a value to its share of the axis, and ticks are [value, label].

  function logarithmic(low, high, mostTicks) {
    const first = Math.log10(low);
    const last = Math.log10(high);
    const powers = integersBetween(first, last);
    const stride = Math.ceil(powers.length / mostTicks);
    return {
      at: (value) => (Math.log10(value) - first) / (last - first),
      ticks: powers.filter((n) => n % stride === 0).map((n) => [10 ** n, powerOfTen(n)]),
    };
  }

  function linear(low, high, mostTicks) {
    const leastStep = (high - low) / mostTicks;
    const unit = 10 ** Math.floor(Math.log10(leastStep));
    const step = unit * [1, 2, 5, 10].find((times) => times * unit >= leastStep);
    const values = integersBetween(low / step, high / step).map((n) => Number((n * step).toPrecision(6)));
    return {
      at: (value) => (value - low) / (high - low),
      ticks: values.map((value) => [value, value]),
    };
  }

  // `pointsOf` gives a curve's points as [x, y].
  function plot({ name, xLabel, xAxis, yAxis, pointsOf }) {
    const svg = part(name);
    const { width, height } = svg.getBoundingClientRect();
    const [left, right, top, bottom] = [36, width - 10, 8, height - 34]; // of the axes, in pixels
    const X = (x) => (left + (right - left) * xAxis.at(x)).toFixed(1);
    const Y = (y) => (bottom - (bottom - top) * yAxis.at(y)).toFixed(1);
    const text = (x, y, anchor, words) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
    const yTick = ([y, label]) => `<path d="M${left} ${Y(y)}H${right}"/>` + text(left - 5, Number(Y(y)) + 4, "end", label);
    const xTick = ([x, label]) => `<path d="M${X(x)} ${top}V${bottom + 3}"/>` + text(X(x), bottom + 16, "middle", label);

    function line(curve) {
      const points = pointsOf(curve).map(([x, y]) => `${X(x)},${Y(y)}`);
      // The first point is doubled, so that an ensemble of one still leaves a dot.
      return `<polyline data-curve="${curve}" points="${[points[0], ...points].join(" ")}"/>`;
    }

    svg.innerHTML = [
      ...yAxis.ticks.map(yTick),
      ...xAxis.ticks.map(xTick),
      text((left + right) / 2, height - 3, "middle", xLabel),
      ...curves.map(line),
    ].join("");
  }

  // `values` is a Float64Array, which sorts by number.
  function median(values) {
    const sorted = values.slice().sort();
    const middle = (sorted.length - 1) / 2;
    return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  }

  // Every curve as it stands, and its ratio to the formula: `between` the ends, and at `zero`.
  function snapshot() {
    const values = { ...run.predictions, ...run.ensemble.estimates()[0] };
    const between = {};
    const zero = {};
    for (const curve of curves) {
      const ratios = values[curve].map((value, k) => value / values.theory[k]);
      between[curve] = median(ratios.slice(1, -1));
      zero[curve] = ratios[0];
    }
    return { members: run.ensemble.members, values, between, zero };
  }

  function drawResponse({ values }) {
    const powers = curves.flatMap((curve) => [...values[curve]]);
    // The axis only widens as an ensemble grows, or the curves would jump about.
    run.leastPower = Math.min(run.leastPower, Math.min(...powers) / 1.5);
    run.mostPower = Math.max(run.mostPower, ...powers);
    plot({
      name: "response",
      xLabel: "frequency (cycles per sample)",
      xAxis: linear(0, 0.5, 5),
      yAxis: logarithmic(run.leastPower, run.mostPower, 6),
      pointsOf: (curve) => Array.from(values[curve], (value, k) => [k / length, value]),
    });
  }

  // One of a snapshot's ratios against the number of members. `axisFor` is given their range.
  function drawTrace(name, now, axisFor) {
    const history = [...run.history, now];
    const ratios = history.flatMap((then) => Object.values(then[name]));
    const largest = sizes.at(-1);

    function pointsOf(curve) {
      const isLevel = curve in run.predictions;
      if (isLevel) return [1, largest].map((members) => [members, now[name][curve]]);
      return history.map((then) => [then.members, then[name][curve]]);
    }

    const yAxis = axisFor(Math.min(...ratios), Math.max(...ratios));
    const mostTicks = part(name).clientWidth > 200 ? 6 : 3;
    plot({ name, xLabel: "members", xAxis: logarithmic(1, largest, mostTicks), yAxis, pointsOf });
  }

  function draw() {
    clearTimeout(redrawTimer);
    redrawTimer = 0;
    const now = snapshot();
    drawResponse(now);
    drawTrace("between", now, (least, most) => {
      const margin = (most - least) / 12 + 0.002;
      return linear(least - margin, most + margin, 5);
    });
    drawTrace("zero", now, (least, most) => logarithmic(least / 1.5, Math.max(most, 10), 5));
    for (const { dataset, cells } of rows) {
      cells[1].textContent = short(now.between[dataset.curve]);
      cells[2].textContent = short(now.zero[dataset.curve]);
    }
    part("count").textContent = countOfMembers(now.members);
  }

  function drawSoon() {
    if (!redrawTimer) redrawTimer = setTimeout(draw, REDRAW_MILLISECONDS);
  }

  function addMember() {
    run.ensemble.add();
    const membersAtLastPoint = run.history.at(-1)?.members ?? 0;
    if (run.ensemble.members >= GROWTH_PER_POINT * membersAtLastPoint) run.history.push(snapshot());
  }

  function startRun(alpha, initial, hann) {
    run = {
      alpha,
      initial,
      seed,
      hann,
      ensemble: simulation.ensemble({ alphas: [alpha], length, initial, seed, hann }),
      predictions: simulation.predictions(alpha, length, initial, hann),
      history: [],
      leastPower: 0.1,
      mostPower: 10,
    };
    addMember();
  }

  function labelSlider(name, text) {
    fields[name].setAttribute("aria-valuetext", text);
    fields[name].labels[0].querySelector("b").textContent = text;
  }

  // For a screen reader. The first two rows are predictions, and the others are estimates.
  function announce(members) {
    const results = rows.slice(2).map(({ cells }) => `${cells[0].textContent} ${cells[1].textContent}`);
    const setting = `Seed ${seed}, ${countOfMembers(members)}, ${run.hann ? "Hann" : "no"} window`;
    part("spoken").textContent = `${setting}. Over the formula, at the inner frequencies: ${results.join(", ")}.`;
  }

  // A field that holds no seed says so, and the last seed stays in use.
  function readSeed() {
    const text = fields.seed.value.trim();
    const isSeed = /^\d+$/.test(text) && BigInt(text) <= LARGEST_SEED;
    if (isSeed) seed = BigInt(text);
    fields.seed.setAttribute("aria-invalid", !isSeed);
    const advice = `The seed must be a whole number from 0 to 2⁶⁴\u00a0−\u00a01, in digits alone. The plots still use seed ${seed}.`;
    part("message").textContent = isSeed ? "" : advice;
  }

  // Brings the ensemble into line with the controls. `tenfold` is the least time, in milliseconds,
  // for it to grow ten times, so that the eye can follow.
  async function update(tenfold = 0) {
    latestUpdate++;
    const thisUpdate = latestUpdate;
    const began = performance.now();
    const alpha = fields.alpha.valueAsNumber;
    const initial = fields.start.valueAsNumber;
    const members = sizes[fields.members.value];
    const hann = fields.hann.checked;
    readSeed();
    labelSlider("alpha", alpha.toFixed(2));
    labelSlider("members", count(members));
    labelSlider("start", initial.toFixed(2));
    part("call").textContent = `foar.ensemble(${alpha}, ${members}, ${length}, initial=${initial}, seed=${seed}${hann ? ', window="hann"' : ""})`;

    const isSameExperiment = run && run.alpha === alpha && run.initial === initial && run.seed === seed && run.hann === hann;
    if (!isSameExperiment || run.ensemble.members > members) startRun(alpha, initial, hann);

    function membersDue() {
      if (!tenfold) return members;
      return Math.min(members, 10 ** ((performance.now() - began) / tenfold));
    }

    part("plots").setAttribute("aria-busy", true);
    do {
      await simulation.slice(() => run.ensemble.members < membersDue(), addMember);
      if (thisUpdate !== latestUpdate) return;
      drawSoon();
    } while (run.ensemble.members < members);
    draw();
    part("plots").setAttribute("aria-busy", false);
    announce(members);
  }

  form.addEventListener("input", () => update());
  form.addEventListener("submit", (event) => event.preventDefault());
  part("noise").addEventListener("click", () => {
    fields.seed.value = seed < LARGEST_SEED ? seed + 1n : 0;
    update(matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 700);
  });
  form.hidden = false;
  part("fallback").classList.add("print-only");
  update();
  new ResizeObserver(() => {
    const isShown = form.offsetWidth > 0;
    if (isShown) drawSoon();
  }).observe(part("plots"));
});
