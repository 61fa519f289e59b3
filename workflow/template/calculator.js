// The calculator. It repeats formulas of foar.Filter, and a browser test holds the two together.
(() => {
  const form = document.querySelector("#calculator form");
  if (!form) return;
  const fields = form.elements;
  const message = document.getElementById("calculator-message");
  const CRITICAL = 1 / (3 + 2 * Math.SQRT2); // below this α the power never falls to one half
  const SLACK = 1e-14; // so that a rounding error does not push a value over a limit
  const NAMES = { alpha: "α", tau: "The e-folding time", frequency: "The half-power frequency", dt: "ΔT" };
  let given = "alpha"; // the field that the others follow

  const hasNoHalfPower = (alpha) => alpha < CRITICAL * (1 - SLACK);
  const short = (x, digits) => (Number.isFinite(x) ? String(Number(x.toPrecision(digits))) : "none");

  function refuse(name, reason) {
    throw Object.assign(new RangeError(`${NAMES[name]} ${reason}`), { field: name });
  }

  // A number with a decimal point or a decimal comma, or else NaN.
  function decimal(name, text) {
    const mayBeThousands = /^[+-]?[1-9]\d{0,2},\d{3}$/.test(text);
    if (mayBeThousands) {
      refuse(name, `has a comma that can be read in two ways. Write ${text.replace(",", "")} or ${text.replace(",", ".")}.`);
    }
    const withPoint = text.replace(",", ".");
    return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(withPoint) ? Number(withPoint) : NaN;
  }

  // A field holds a number or a fraction, and may have a typographic minus.
  function read(name) {
    const parts = fields[name].value.replaceAll("−", "-").split("/");
    const [numerator, denominator = 1] = parts.map((part) => decimal(name, part.trim()));
    const value = parts.length <= 2 ? numerator / denominator : NaN;
    if (!Number.isFinite(value)) refuse(name, "must be a number, such as 0.25, 0,25 or 1/4, with no mark between thousands.");
    if (name !== "alpha" && value <= 0) refuse(name, "must be greater than zero.");
    return value;
  }

  // The α that the given field asks for.
  function design(dt) {
    const value = read(given);
    if (given === "alpha") {
      if (Math.abs(value) >= 1) refuse(given, "must lie between −1 and 1, or the filter is unstable.");
      return value;
    }
    if (given === "frequency" && value * dt > 0.5 * (1 + SLACK)) {
      refuse(given, `cannot exceed the Nyquist frequency, ${short(0.5 / dt, 6)}. Lower it or sample faster.`);
    }
    const rate = given === "tau" ? dt / value : 2 * Math.asinh(Math.sin(Math.PI * value * dt));
    if (Math.exp(-rate) === 1) refuse(given, "makes the filter too slow for this ΔT: α rounds to 1.");
    return Math.exp(-rate);
  }

  function properties(alpha, dt) {
    const weight = 1 - alpha;
    const tau = -dt / Math.log(alpha);
    const sine = Math.min(weight / (2 * Math.sqrt(alpha)), 1);
    const frequency = hasNoHalfPower(alpha) ? NaN : Math.asin(sine) / Math.PI / dt;
    const samplesToSettle = Math.log(0.01) / Math.log(Math.abs(alpha));
    return {
      alpha, tau, frequency, weight,
      half_life: tau * Math.LN2,
      half_power_period: 1 / frequency,
      delay: (dt * alpha) / weight,
      variance_ratio: weight / (1 + alpha),
      settling_time: Math.max(Math.ceil(samplesToSettle * (1 - SLACK)), 1) * dt,
    };
  }

  // Points are [x, y] with x from 0 to 1, and ticks are [x, label].
  function plot({ id, title, axis, points, ticks }) {
    const [left, right, top, bottom] = [36, 276, 25, 130]; // of the axes, in the SVG's units
    const highest = Math.ceil(Math.max(1, ...points.map(([, y]) => y)));
    const X = (x) => (left + (right - left) * x).toFixed(1);
    const Y = (y) => (bottom - ((bottom - top) * y) / highest).toFixed(1);
    const text = (x, y, anchor, words) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
    const rule = (path) => `<path d="${path}"/>`;
    const yLabel = (y) => (y < 1e4 ? short(y, 2) : y.toExponential(0).replace("+", "")); // to fit the margin
    const yTick = (y) => rule(`M${left} ${Y(y)}H${right}`) + text(left - 5, Number(Y(y)) + 4, "end", yLabel(y));
    const xTick = ([x, label]) => rule(`M${X(x)} ${top}V${bottom + 4}`) + text(X(x), bottom + 17, "middle", short(label, 3));
    const curve = points.map(([x, y]) => `${X(x)},${Y(y)}`).join(" ");
    document.getElementById(id).innerHTML = [
      text(left, top - 12, "start", title),
      text((left + right) / 2, bottom + 34, "middle", axis),
      ...[0, highest / 2, highest].map(yTick),
      ...ticks.map(xTick),
      `<polyline points="${curve}"/>`,
    ].join("");
  }

  const ALONG_THE_AXIS = Array.from({ length: 241 }, (_, i) => i / 240);
  const TICKS = [0, 0.5, 1];

  function drawStep({ alpha, settling_time }, dt) {
    // An even number of samples, so that the middle tick falls on one.
    const samples = 2 * Math.max(Math.ceil(settling_time / dt / 2), 3);
    // A long response is thinned. With a negative α it swings from each sample to the next, so
    // samples are kept in pairs: single ones would trace a slow wave that is not there.
    const evenSamples = new Set(ALONG_THE_AXIS.map((x) => 2 * Math.round((x * samples) / 2)));
    const pairFrom = (k) => [[k / samples, 1 - alpha ** k], [(k + 1) / samples, 1 - alpha * alpha ** k]];
    plot({
      id: "calculator-step",
      title: "Step response",
      axis: "time",
      points: [...evenSamples].flatMap(pairFrom).slice(0, -1), // the last lies beyond the axis
      ticks: TICKS.map((x) => [x, x * samples * dt]),
    });
  }

  function drawPower({ alpha, weight }, dt) {
    // An even number of decades, from well inside the pass band up to Nyquist.
    const decades = 2 * Math.max(Math.ceil(-Math.log10(weight / 50) / 2), 1);
    const cycles = (x) => 0.5 * 10 ** (decades * (x - 1));
    const power = (f) => weight ** 2 / (weight ** 2 + 4 * alpha * Math.sin(Math.PI * f) ** 2);
    plot({
      id: "calculator-power",
      title: "Power response",
      axis: "frequency (logarithmic)",
      points: ALONG_THE_AXIS.map((x) => [x, power(cycles(x))]).filter(([, y]) => y >= 0 && y < Infinity),
      ticks: TICKS.map((x) => [x, cycles(x) / dt]),
    });
  }

  function remark(alpha) {
    if (alpha < 0) return "A negative α boosts high frequencies: it has no e-folding time or half-power point.";
    if (hasNoHalfPower(alpha)) return `Below α = ${short(CRITICAL, 4)} the power never falls to one half.`;
    return "";
  }

  function update() {
    let filter = null; // its properties, unless a field is wrong
    let wrongField = null;
    try {
      const dt = read("dt");
      filter = properties(design(dt), dt);
      drawStep(filter, dt);
      drawPower(filter, dt);
      message.textContent = remark(filter.alpha);
    } catch (error) {
      if (!error.field) throw error;
      wrongField = error.field;
      message.textContent = error.message;
      form.querySelectorAll("svg").forEach((svg) => svg.replaceChildren());
    }
    for (const name of Object.keys(NAMES)) {
      const isGiven = name === given || name === "dt";
      fields[name].setAttribute("aria-invalid", name === wrongField);
      fields[name].classList.toggle("given", isGiven);
      if (isGiven) continue;
      // An α near 1 needs more digits, for 1 − α to keep its own.
      const digits = name === "alpha" && filter ? Math.min(7 - Math.ceil(Math.log10(filter.weight)), 17) : 7;
      fields[name].value = filter ? short(filter[name], digits) : "";
    }
    for (const cell of form.querySelectorAll("dd")) {
      cell.textContent = filter ? short(filter[cell.dataset.name], 6) : "–";
    }
  }

  form.addEventListener("input", ({ target }) => {
    if (target.name !== "dt") given = target.name;
    update();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
  document.getElementById("calculator-fallback").hidden = true;
  update();
})();
