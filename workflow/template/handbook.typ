// The look of the PDF. workflow/handbook/report/pdf/ turns the page into calls of these functions.

#let room = (width: 154mm, height: 253mm)
#let margin = (x: (210mm - room.width) / 2, y: (297mm - room.height) / 2) // on A4
/// No type is smaller, not even a subscript. What would fit only in smaller type stops the build.
#let smallest-type = 8pt
/// A figure prints as wide as the text. On page 1, where room is short, it prints at this scale.
#let first-page-scale = 0.82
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

/// Stops the build unless `holds`. The message gives the place and the mend.
/// It fails in a context of its own, or the caller's anchors would be lost, and a link be blamed.
#let require(holds, message) = if not holds { context assert(false, message: message) }
#let millimetres(length) = str(calc.ceil(length.mm())) + " mm"

#let anchor(id, body) = [#metadata(none)#label(id)#body]
/// A link, or plain text if its target is not `among` the PDF's anchors.
#let reference(id, body, among: ()) = if id in among { link(label(id), body) } else { body }
#let page-of(id) = context for place in query(label(id)) { link(label(id))[#place.location().page()] }
#let attach(name, content) = pdf.attach(name, bytes(content), relationship: "data",
  mime-type: if name.ends-with(".csv") { "text/csv" } else { "application/json" },
  description: "Results at the precision of the digest")
#let aside(body) = context text(calc.max(smallest-type, 0.9 * text.size), quiet, body)
#let marked(body) = highlight(fill: rgb("#fbeab5"), extent: 1pt, body)
#let subtitle(body) = text(13pt, { set par(justify: false); body })
#let authors(body) = block(below: 7pt, { set par(justify: false); body })
#let byline(body) = text(9.5pt, quiet, { set par(justify: false); body })
#let source(body) = text(9pt, quiet, {
  set par(justify: false)
  show raw.where(block: false): box
  body
})
#let check(body) = text(9.5pt, body)
#let name(body) = {
  set par(justify: false)
  show regex("\S{24}"): it => it + box() // a line may break here
  text(13pt, quiet, body)
}
#let citation(body) = block(breakable: false, { set par(justify: false); body })
#let fails(body) = text(rgb(verdicts.refuted.last()), body)
#let blockquote(body) = pad(x: 2em, body)
#let summary(body) = text(9.5pt, strong(body))
#let figcaption(body, above: false) = block(width: 100%, spacing: 7pt, sticky: above,
  text(9.5pt, { set par(spacing: 0.6em); body }))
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
  set par(justify: false, leading: 0.4em)
  set text(9.5pt)
  raw(code, block: true)
})

/// What a reader must know before the summary. A command in it wraps at its spaces.
#let notice(body) = block(width: 100%, spacing: 9pt, inset: (x: 8pt, y: 6pt),
  fill: rgb("#fdf7e3"), stroke: (left: 2pt + rgb(verdicts.corrected.last())), {
    set text(9.5pt)
    set par(justify: false, leading: 0.5em, spacing: 0.7em)
    show raw.where(block: true): it => {
      show regex("\\S{40}"): it => it + box() // a word too long for a line may break here
      it
    }
    body
  })

#let formula((body, alt), block: false) = math.equation(body, alt: alt, block: block)

/// A subscript or the like. The font would set it at 70% of the text, and its own scripts at 50%.
#let script(body, cramped: false) = context {
  text(calc.max(text.size, smallest-type / 0.7), math.script(body, cramped: cramped))
}

/// An equation that is too wide for one line has a line for each of its parts.
#let equation(parts, number, origin: "") = context {
  let number-width = 3em
  let width = room.width - 2 * number-width.to-absolute()
  let width-of(part) = measure(formula(part, block: true)).width
  let whole = (parts.map(array.first).join(h(2em)), parts.map(array.last).join(" "))
  let lines = if width-of(whole) <= width { (whole,) } else { parts }
  let excess = calc.max(..lines.map(width-of)) - width
  require(excess <= 0pt, origin + ": an equation is " + millimetres(excess)
    + " too wide for the PDF; put \\qquad where it may be broken, or split it in two")
  grid(columns: (number-width, 1fr, number-width), align: (left, center + horizon, right + horizon),
    [], stack(spacing: 0.8em, ..lines.map(formula.with(block: true))), number)
}
#let displayed((body, alt)) = {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  formula((math.display(body), alt)) + h(1.2em, weak: true)
}

#let hairline = line(length: 100%, stroke: rule)
/// A row of the card. Its formula may have a condition under it.
#let entry(term, meaning, condition, ..references) = {
  set par(justify: false, leading: 0.4em)
  set block(spacing: 0pt)
  let note = if condition == none { () } else { (text(8.5pt, quiet, condition),) }
  grid(columns: (27%, 1fr, 2.8em, 3.8em), inset: (right: 6pt, y: 3.2pt), align: horizon,
    stroke: (_, y) => if y == 0 { (top: rule) },
    grid.cell(rowspan: 1 + note.len(), text(10pt, term)),
    meaning,
    ..references.pos().map(text.with(9.5pt, quiet)),
    ..note.map(grid.cell.with(x: 1, y: 1, colspan: 3, inset: (top: 0pt))))
}

#let errata = grid.with(columns: (auto, 1fr), gutter: 8pt)

#let properties(..cells) = text(9.5pt, grid(
  columns: (1fr, 1fr), column-gutter: 24pt, inset: (y: 4pt), stroke: (bottom: rule),
  ..cells.pos().chunks(2).map(((term, value)) => [#term #h(1fr) #strong(value)]),
))

/// A table. `sides` has each column's alignment, and `head` and `rows` are arrays of rows of cells.
#let tabular(sides, head, rows, origin: "") = {
  set text(number-width: "tabular")
  set par(justify: false, leading: 0.5em)
  let is-head(row) = row < head.len()
  let is-shaded(row) = not is-head(row) and calc.odd(row - head.len())
  show table.cell: cell => if is-head(cell.y) { strong(cell) } else { cell }
  // The table, with `gap` added between its columns.
  let drawn(gap) = table(
    columns: sides.len(), stroke: none,
    inset: (column, row) => (
      left: if column > 0 { gap } else { 4pt },
      right: 4pt,
      y: if is-head(row) { 5pt } else { 3.4pt },
    ),
    align: (column, row) => sides.at(column) + if is-head(row) { bottom } else { horizon },
    fill: (_, row) => if is-shaded(row) { wash },
    table.hline(stroke: 0.8pt + ink),
    table.header(..head.flatten(), table.hline(stroke: 0.4pt + ink)),
    ..rows.flatten(),
    table.hline(stroke: 0.8pt + ink),
  )
  let fits(body) = measure(body).width < room.width
  let word-a-line(body) = { show " ": linebreak(); body }
  let narrow-heads(body) = {
    show table.cell.where(y: 0): it => if sides.at(it.x) == left { it } else { word-a-line(it) }
    body
  }
  // The columns share any spare width.
  let spread = context {
    let spare = room.width - 0.1pt - measure(drawn(0pt)).width
    drawn(calc.max(1pt, spare / calc.max(1, sides.len() - 1)))
  }
  // With none to spare, the heads over numbers wrap first. Then a table of numbers takes smaller
  // type, and a table of words wraps its cells.
  let has-words = sides.slice(1).contains(left)
  let sizes = if has-words { (9.3pt,) } else { (9.3pt, 8.6pt, smallest-type) }
  context {
    if fits(text(sizes.first(), drawn(1pt))) {
      return text(sizes.first(), spread)
    }
    let size = sizes.find(size => fits(text(size, narrow-heads(drawn(1pt)))))
    if size != none {
      text(size, narrow-heads(spread))
    } else {
      let excess = measure(text(sizes.last(), word-a-line(drawn(4pt)))).width - room.width
      require(excess <= 0pt, origin + ": a table is " + millimetres(excess)
        + " too wide for the PDF; drop a column or some digits, or split the table in two")
      text(sizes.last(), narrow-heads(drawn(4pt)))
    }
  }
}

/// The scale at which a drawing fits the page with room for a caption. It is never above 1.
#let scale-to-fit(drawing) = {
  let (width, height) = measure(drawing)
  calc.min(1, room.width / width, 0.8 * room.height / height)
}
#let scaled(drawing, share) = {
  set image(width: share * measure(drawing).width)
  align(center, drawing)
}

/// A picture that a chapter brings or plots by itself.
#let picture(drawing) = context scaled(drawing, scale-to-fit(drawing))

/// A figure of the catalogue, whose smallest label is drawn at `label-size`.
#let chart(drawing, label-size: none, on-first-page: false, origin: "") = context {
  let share = calc.min(scale-to-fit(drawing), if on-first-page { first-page-scale } else { 1 })
  let printed = calc.round(share * label-size.pt(), digits: 2)
  require(printed >= smallest-type.pt(), origin + " would print its smallest label at " + str(printed)
    + " pt in the PDF; use the type sizes of drawing/style.py, and draw it at most 8 inches high")
  scaled(drawing, share)
}

/// A figure or a table, with its caption. Given a `side`, it floats to that end of its page, or
/// of the next page that has room. report/pdf/placing.py chooses the side.
#let exhibit(body, side: none, is-long: false) = {
  let whole = block(width: 100%, spacing: 15pt, breakable: is-long, body)
  if side == none { whole } else { place(side, float: true, clearance: 13pt, align(left, whole)) }
}
/// What follows this comes after all the floats before it.
#let after-floats = place.flush()

/// A claim's measurements. A row of one cell gives the reason for the limits above it.
#let measurements(column-heads, rows) = {
  set text(9pt, number-width: "tabular")
  let cells(row) = if row.len() > 1 { row } else {
    table.cell(colspan: 3, stroke: none, inset: (top: 0.5pt), text(8.5pt, quiet, row.first()))
  }
  table(
    columns: (1fr, 62pt, 72pt), align: (left, right, right), inset: (x: 0pt, y: 3.2pt),
    stroke: (_, y) => if y > 0 { (top: rule) },
    table.header(..column-heads.map(text.with(8.5pt, quiet, weight: 600))),
    ..rows.map(cells).flatten(),
  )
}

/// An entry of the ledger. `account` is what is claimed, tested and found, each after its label.
#let claim(head, account, column-heads, rows, is-long: false) = {
  let indent = 52pt // the verdict's badge and the labels stand to the left of the text
  let (verdict, ..identity) = head
  let (statement-label, statement, ..rest) = account
  let body = {
    set text(9.8pt)
    set par(leading: 0.48em, justify: false)
    show regex("\\S+( [−+=<>] \\S+)+"): box // no line ends inside a formula
    let side-label(body) = pad(top: 0.9pt, text(8.5pt, quiet, weight: 600, body))
    block(stroke: (top: 0.5pt + quiet), inset: (top: 7pt), below: 5pt, breakable: false, sticky: true,
      grid(columns: (indent, 1fr), row-gutter: 6.5pt,
        pad(top: 0.6pt, verdict), text(9.5pt, quiet, identity.join(h(0.8em))),
        side-label(statement-label), strong(statement),
        ..rest.chunks(2).map(((name, words)) => (side-label(name), words)).flatten()))
    pad(left: indent, measurements(column-heads, rows))
  }
  block(above: 15pt, breakable: is-long, body)
}

/// A page to itself, in the first of `sizes` of type at which it fits. If it fits at none, it stops
/// the build, unless it `may-run-on`.
#let one-page(body, sizes: (10.5pt,), top-margin: margin.y, may-run-on: false, name: "", mend: "") = {
  page(margin: (top: top-margin), context {
    let height = room.height + margin.y - top-margin
    let excess(size) = measure(text(size, body), width: room.width).height - height
    let size = sizes.find(size => excess(size) <= 0pt)
    if size == none and not may-run-on {
      require(false, name + " must fit one page of the PDF, and is "
        + millimetres(excess(sizes.last())) + " too long; " + mend)
    }
    text(if size == none { sizes.first() } else { size }, body)
  })
}
/// Its type gives a little, since the authors' names and a user's settings change its length.
#let first-page(body, may-run-on: false, origin: "") = one-page(body, top-margin: 16mm,
  sizes: (10.5pt, 10.25pt, 10pt, 9.75pt, 9.5pt), may-run-on: may-run-on,
  name: origin + ": the summary", mend: "shorten it")
#let card(body, origin: "") = one-page(body,
  name: origin + ": the card", mend: "drop a row, or shorten a condition")
/// A data sheet ends its page, and is split only if it is longer than one.
#let sheet(body) = {
  show heading.where(level: 2): set text(16pt)
  context block(width: 100%, above: 20pt, body,
    breakable: measure(body, width: room.width).height > room.height)
  pagebreak(weak: true)
}

#let contents = block(breakable: false, context {
  let entries = query(heading.where(outlined: true))
  // The second column opens with the first chapter that starts in the second half.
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

/// One part of the list of figures, tables and equations. A row has a label, a title and a page.
#let listed(title, rows) = {
  set text(9.5pt, number-width: "tabular")
  set par(justify: false, leading: 0.4em)
  set grid.cell(breakable: false)
  let leader = box(width: 1fr, inset: (left: 3pt), text(quiet, repeat(gap: 2pt)[.]))
  group(title)
  grid(columns: (auto, 1fr, auto), column-gutter: 5pt, row-gutter: 5.6pt, align: (left, left, right + bottom),
    ..rows.map(((name, words, page)) => (name, words + leader, page)).flatten())
}
#let lists(figures, tables, equations) = grid(columns: (1.45fr, 1fr), column-gutter: 18pt,
  figures + tables, equations)

/// The title of the chapter that runs on from the page before, unless a new one opens this page.
#let running-head = context {
  let top-of-page = 30mm // a heading above this line is the first thing on its page
  let chapters = query(heading.where(level: 1))
  let earlier = chapters.filter(chapter => chapter.location().page() < here().page())
  let opens-this-page(chapter) = {
    let (page, y, ..) = chapter.location().position()
    page == here().page() and y < top-of-page
  }
  if earlier != () and not chapters.any(opens-this-page) {
    align(right, text(9pt, quiet, emph(earlier.last().body)))
  }
}

#let handbook(body, edition: "", ..about) = {
  set document(..about)
  set page("a4", margin: margin, numbering: "1",
    header: running-head,
    footer: context [#text(8.5pt, quiet, edition) #h(1fr) #counter(page).display()])
  set text(10.5pt, ink, font: serif, fallback: false, lang: "en", region: "gb")
  set par(justify: true, leading: 0.58em, spacing: 0.95em)
  set strong(delta: 200)
  show raw.where(block: false): it => { show regex("--\\w+"): box; it }
  // No line ends inside these.
  show "e-folding": box
  show regex("\b(α|ΔT|N|M|y₀) = −?\d+(\.\d+|,\d{3})*"): box
  show regex("\b(Figure|Table) ([A-Z]|\d+)\b"): box
  show raw: set text(font: ("DejaVu Sans Mono", ..serif))
  show raw: it => text(calc.max(smallest-type, text.size), it)
  set sub(typographic: false, size: smallest-type)
  set super(typographic: false, size: smallest-type)
  show title: set text(23pt, weight: 600)
  show title: set block(below: 13pt)
  set table.cell(breakable: false)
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
