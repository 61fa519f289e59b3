// The button that reruns the published ensembles, and compares them with the files that the page offers.
addEventListener("DOMContentLoaded", () => {
  const button = document.getElementById("explorer-rerun");
  const verdict = document.getElementById("explorer-verdict");
  if (!button) return;
  const { seed, length, figures } = JSON.parse(button.form.dataset.settings);
  const bins = length / 2 + 1;
  const LIMIT = 1e-9; // the relative difference that rounding errors may make
  const raised = (digits) => [...digits].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");
  const scientific = (x) => x.toExponential(1).replace(/e\+?(.*)/, (_, power) => `\u00a0×\u00a010${raised(power)}`);

  // The rows of the CSV file that a reader would download.
  function published({ name, label, alphas }) {
    const link = document.querySelector(`a[download="${name}.csv"]`);
    let text;
    try {
      text = decodeURIComponent(link.getAttribute("href").replace("data:text/csv,", ""));
    } catch {
      throw new Error(`The data of ${label} cannot be read from this page.`);
    }
    const [names, ...rows] = text.trim().split("\n").map((line) => line.split(","));
    if (rows.length !== alphas.length * bins) {
      throw new Error(`The data of ${label} have ${rows.length} rows, not ${alphas.length * bins}.`);
    }
    return rows.map((cells) => Object.fromEntries(names.map((column, i) => [column, cells[i]])));
  }

  // Each published value of one figure beside the rerun's.
  async function compare(figure) {
    const { alphas, initial, members, label } = figure;
    const rows = published(figure);
    const ensemble = simulation.ensemble({ alphas, length, initial, seed: BigInt(seed), firstMember: BigInt(figure.first_member) });
    while (ensemble.members < members) {
      await simulation.slice(() => ensemble.members < members, () => ensemble.add());
      verdict.textContent = `Rerunning ${label}: ${Math.floor((100 * ensemble.members) / members)}%`;
    }
    return ensemble.estimates().flatMap((estimates, i) => {
      const columns = Object.entries({ ...estimates, ...simulation.predictions(alphas[i], length, initial) });
      return rows.slice(i * bins, (i + 1) * bins).flatMap((row, k) => {
        const place = `${label}, α = ${alphas[i]}, f = ${k}/${length}`;
        if (Number(row.alpha) !== alphas[i] || Number(row.frequency) !== k / length) {
          throw new Error(`The row for ${place} is labelled α = ${row.alpha}, f = ${row.frequency}.`);
        }
        return columns.map(([column, values]) => {
          const difference = Math.abs(Number(row[column] || NaN) - values[k]) / values[k];
          if (!Number.isFinite(difference)) throw new Error(`There is no number for ${column} in ${place}.`);
          return { difference, place, column, published: row[column], rerun: values[k] };
        });
      });
    });
  }

  async function rerun() {
    const began = performance.now();
    let pairs = [];
    for (const figure of figures) pairs = pairs.concat(await compare(figure));
    const worst = pairs.reduce((a, b) => (b.difference > a.difference ? b : a));
    const summary = `The largest relative difference among ${pairs.length.toLocaleString("en")} values is ${scientific(worst.difference)}`;
    if (worst.difference >= LIMIT) {
      throw new Error(`${summary}. In ${worst.place}, ${worst.column} is published as ${worst.published}; the rerun gives ${worst.rerun}.`);
    }
    const limit = `10${raised(String(Math.round(Math.log10(LIMIT))))}`;
    const seconds = (performance.now() - began) / 1000;
    return `${summary}, under the limit of ${limit}. It took ${seconds.toFixed(2)} s.`;
  }

  function show({ word, look, text }) {
    const badge = document.createElement("span");
    badge.textContent = word;
    badge.className = `verdict ${look}`;
    verdict.replaceChildren(badge, ` ${text}`);
  }

  // The button is never `disabled`, which would lose the keyboard's place.
  button.addEventListener("click", async () => {
    if (verdict.getAttribute("aria-busy") === "true") return;
    verdict.setAttribute("aria-busy", true);
    try {
      show({ word: "agrees", look: "confirmed", text: await rerun() });
    } catch (error) {
      show({ word: "disagrees", look: "refuted", text: error.message });
    }
    verdict.setAttribute("aria-busy", false);
  });
});
