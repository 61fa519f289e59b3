// The look of the PDF. workflow/handbook/report/pdf/ turns the page into calls of these functions.

#let room = (width: 154mm, height: 249mm)
#let ink = rgb("#1c1c1c")
#let quiet = rgb("#5c5c5c")
#let rule = 0.4pt + rgb("#cfcfcf")
#let wash = rgb("#f6f6f3")
#let verdicts = (
  confirmed: ("#e0f1e9", "#0b5a3e"), qualified: ("#e1edf6", "#0a4a73"),
  corrected: ("#fbeab5", "#654600"), refuted: ("#fadfd5", "#8f2c06"),
)
// Libertinus's raised digits are too small to read in the ledger.
#let serif = ((name: "DejaVu Serif", covers: regex("[⁰¹²³⁴-⁹⁻]")), "Libertinus Serif", "DejaVu Sans", "New Computer Modern Math")

#let anchor(id, body) = [#metadata(none)#label(id)#body]
#let reference(id, body) = context if query(label(id)) == () { body } else { link(label(id), body) }
#let page-of(id) = context for place in query(label(id)) { link(label(id))[#place.location().page()] }
#let attach(name, content) = pdf.attach(name, bytes(content), relationship: "data",
  mime-type: if name.ends-with(".csv") { "text/csv" } else { "application/json" },
  description: "Results at the precision of the digest")
#let aside(body) = text(0.9em, quiet, body)
#let marked(body) = highlight(fill: rgb("#fbeab5"), extent: 1pt, body)
#let subtitle(body) = text(13pt, { set par(justify: false); body })
#let byline(body) = text(9.5pt, quiet, body)
#let source(body) = text(8pt, quiet, { set par(justify: false); body })
#let check(body) = text(9.5pt, body)
#let name(body) = {
  set par(justify: false)
  show regex("\S{24}"): it => it + box() // a line may break here
  text(13pt, quiet, body)
}
#let citation(body) = block(breakable: false, { set par(justify: false); body })
#let statement = emph
#let fails(body) = text(rgb(verdicts.refuted.last()), body)
#let blockquote(body) = pad(x: 2em, body)
#let summary(body) = text(9.5pt, strong(body))
#let figcaption(body) = block(width: 100%, spacing: 7pt, text(9.5pt, { set par(spacing: 0.6em); body }))
#let (caption, dt) = (figcaption, summary)

#let badge(verdict, body) = {
  let (paper, print) = verdicts.at(verdict).map(rgb)
  box(width: 44pt, fill: paper, radius: 2pt, outset: (y: 2.4pt),
    align(center, text(8pt, print, weight: 600, body)))
}

#let section(level, id, title) = [#heading(level: level, title)#label(id)]
#let group(title) = block(above: 11pt, below: 5pt, sticky: true, text(weight: 600, title))
#let lead-in(body) = block(sticky: true, par(body))

#let listing(code) = block(width: 100%, fill: wash, radius: 2pt, inset: 6pt, spacing: 6pt, {
  set par(justify: false)
  set text(9.5pt)
  raw(code, block: true)
})

#let fitted(body, width) = {
  let natural = measure(body).width
  if natural <= width { body } else { scale(width / natural * 100%, reflow: true, box(width: natural, body)) }
}

#let formula((body, alt), block: false) = math.equation(body, alt: alt, block: block)

/// Parts that are too wide for one line go on several, and one that is still too wide shrinks.
#let equation(parts, number) = context {
  let width = room.width - 6em.to-absolute()
  let whole = (parts.map(array.first).join(h(2em)), parts.map(array.last).join(" "))
  let lines = if measure(formula(whole, block: true)).width <= width { (whole,) } else { parts }
  grid(columns: (3em, 1fr, 3em), align: (left, center + horizon, right + horizon),
    [], stack(spacing: 0.8em, ..lines.map(part => fitted(formula(part, block: true), width))), number)
}
#let displayed((body, alt)) = {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  formula((math.display(body), alt)) + h(1.2em, weak: true)
}

#let hairline = line(length: 100%, stroke: rule)
#let entry(term, meaning, ..places) = {
  set par(justify: false)
  set block(spacing: 0pt)
  grid(columns: (27%, 1fr, 2.8em, 3.8em), inset: (right: 6pt, y: 5.5pt), align: horizon, stroke: (top: rule),
    text(10pt, term), text(10.5pt, meaning), ..places.pos().map(text.with(9.5pt, quiet)))
}

#let errata = grid.with(columns: (auto, 1fr), gutter: 8pt)

#let properties(..cells) = text(9.5pt, grid(
  columns: (1fr, 1fr), column-gutter: 24pt, inset: (y: 4pt), stroke: (bottom: rule),
  ..cells.pos().chunks(2).map(((term, value)) => [#term #h(1fr) #strong(value)]),
))

#let tabular(sides, head, rows) = {
  set text(9.3pt, number-width: "tabular")
  set par(justify: false, leading: 0.5em)
  show table.cell: it => if it.y < head.len() { strong(it) } else { it }
  let drawn(pad) = table(
    columns: sides.len(), stroke: none,
    inset: (x, y) => (left: if x > 0 { pad } else { 4pt }, right: 4pt, y: if y < head.len() { 5pt } else { 3.4pt }),
    align: (x, y) => sides.at(x) + if y < head.len() { bottom } else { horizon },
    fill: (_, y) => if y > head.len() and calc.odd(y - head.len()) { wash },
    table.hline(stroke: 0.8pt + ink),
    table.header(..head.flatten(), table.hline(stroke: 0.4pt + ink)),
    ..rows.flatten(),
    table.hline(stroke: 0.8pt + ink),
  )
  // The columns share any spare width. If there is none, the heads of numbers wrap first.
  let spread = context drawn(calc.max(1pt, (room.width - 0.1pt - measure(drawn(0pt)).width) / calc.max(1, sides.len() - 1)))
  context if measure(drawn(1pt)).width < room.width { spread } else {
    show table.cell.where(y: 0): it => if sides.at(it.x) == left { it } else { show " ": linebreak(); it }
    if sides.len() > 4 { context fitted(spread, room.width) } else { drawn(4pt) }
  }
}

#let picture(drawing) = context {
  let (width, height) = measure(drawing)
  set image(width: width * calc.min(0.78 * text.size / 10.5pt, room.width / width, 0.8 * room.height / height))
  align(center, drawing)
}

/// A figure or a table, with its caption. Only one that is taller than a page is split.
#let exhibit(body) = context {
  let tall = measure(body, width: room.width).height > room.height
  block(width: 100%, spacing: 15pt, breakable: tall, body)
}

#let claim(head, body, tests) = block(stroke: (top: rule), inset: (top: 6pt), spacing: 6pt, breakable: false, {
  set text(9.3pt)
  set par(spacing: 0.5em, leading: 0.45em, justify: false)
  grid(columns: (88pt, 1fr), column-gutter: 8pt,
    text(8pt, quiet, head.join(parbreak())),
    body + par(text(7.8pt, quiet, tests.join([ · ]))))
})

/// A page to itself, scaled down if it must be.
#let one-page(body) = page(context {
  let share = calc.min(1, (room.height - 1pt) / measure(body, width: room.width).height)
  scale(share * 100%, reflow: true, block(width: room.width / share, body))
})
#let sheet(body) = one-page({
  show heading.where(level: 2): set text(16pt)
  set par(spacing: 1.4em)
  set text(12pt) // pictures grow with the type
  body
})

#let contents = block(breakable: false, above: 20pt, context {
  let entries = query(heading.where(outlined: true))
  let middle = entries.slice(calc.quo(entries.len(), 2)).find(entry => entry.level == 1).location()
  let part(target) = outline(title: none, depth: 2, indent: 1em, target: target)
  set text(10pt)
  set par(justify: false)
  show "\u{2060}": none // Typst's joiner would stick to the digits, and spoil a search for them
  show outline.entry.where(level: 1): set text(weight: 600)
  show outline.entry.where(level: 1): set outline.entry(fill: none)
  [#heading(outlined: false, bookmarked: true)[Contents] <contents>]
  grid(columns: (0.85fr, 1fr), column-gutter: 24pt,
    part(selector(heading).before(middle, inclusive: false)), part(selector(heading).after(middle)))
})

#let running-head = context {
  let begun = query(heading.where(level: 1)).filter(h => h.location().page() <= here().page())
  let ongoing = begun.filter(h => h.location().page() < here().page() or h.location().position().y < 30mm)
  if ongoing != () and ongoing.last().location().page() < here().page() {
    align(right, text(9pt, quiet, emph(ongoing.last().body)))
  }
}

#let handbook(body, edition: "", ..about) = {
  set document(..about, keywords: edition)
  set page("a4", margin: (x: (210mm - room.width) / 2, y: (297mm - room.height) / 2), numbering: "1",
    header: running-head,
    footer: context [#text(8.5pt, quiet, edition) #h(1fr) #counter(page).display()])
  set text(10.5pt, ink, font: serif, fallback: false, lang: "en", region: "gb")
  set par(justify: true, leading: 0.58em, spacing: 0.95em)
  set strong(delta: 200)
  show raw.where(block: false): it => { show regex("--\\w+"): box; it }
  show "e-folding": box
  show raw: set text(font: ("DejaVu Sans Mono", ..serif))
  show title: set text(23pt, weight: 600)
  set list(spacing: 9pt)
  set enum(spacing: 9pt)
  show link: set text(rgb("#00598c"))
  show math.equation: set text(font: ("New Computer Modern Math", ..serif))
  show math.equation.where(block: false): box
  show heading: set text(weight: 600)
  show heading: set block(above: 20pt, below: 11pt)
  show heading.where(level: 1): set text(16pt)
  show heading.where(level: 2): set text(12.5pt)
  body
}
