// Breaks the handbook into pages. Typst's own floats drift far from their sections, and without
// floats every figure may leave a gap. So all the breaks are chosen together, for the least cost.
//
// A unit has a `kind` and a `body`, and is never split. Pictures and the padding of rows follow the
// size of the type around them, so smaller type shrinks an exhibit and leaves its own text alone.

#let exhibits = ("figure", "table")
#let headings = ("chapter", "section", "group")
#let leaders = (..headings, "lead-in") // these never end a page
#let shrink = 0.16 // a picture may lose this share of its size
#let stretch = 0.6 // a space may grow by this share
#let reach = 6 // so many units may pass an exhibit that waits for the next page

// What each blemish costs. An empty stretch of `gap` points costs 1, and one twice as long 4.
#let gap = (usual: 35, before-a-whole-page: 50)
#let costs = (shrunk: 5, waiting: 2, passing: 0.5, passing-a-heading: 8)
#let opening-with = (equation: 20, item: 4, row: 1)

#let space(before, after) = {
  if before == none { 0pt }
  else if after in ("chapter", "contents") { 28pt }
  else if after == "row" { if before in headings { 5pt } else { 3pt } }
  else if after == "group" { 11pt }
  else if before in headings { if after in headings { 14pt } else { 11pt } }
  else if after == "section" { 21pt }
  else if before in exhibits or after in exhibits { 17pt }
  else if before == "claim" { 7pt }
  else if after == "item" { 9pt }
  else { 12pt }
}

/// Units one under another. Their spaces grow to take up some of the `spare` height.
#let flow(units, spare: 0pt, stretch: stretch) = {
  let kinds = units.map(unit => unit.kind)
  let spaces = (none, ..kinds).zip(kinds).map(((a, b)) => (space(a, b), a not in headings))
  let loose = spaces.filter(array.last).map(array.first).sum()
  let grown = 1 + calc.clamp(spare / calc.max(loose, 1pt), 0, stretch)
  for (unit, (above, grows)) in units.zip(spaces) {
    block(width: 100%, above: above * if grows { grown } else { 1 }, below: 0pt, unit.body)
  }
}

/// Units on one page, scaled down if they must be.
#let one-page(units) = layout(room => {
  let (full, height) = (room.height - 1pt, measure(flow(units), width: room.width).height)
  if height <= full { return flow(units, spare: full - height, stretch: 3) }
  scale(full / height * 100%, reflow: true, block(width: room.width * (height / full), flow(units)))
})

/// For each place where a page may start, the exhibit that may be left over, and at what cost.
#let leftovers(kinds) = {
  let found = (none,) * (kinds.len() + 1)
  for i in range(1, kinds.len()) {
    if kinds.at(i) not in exhibits or kinds.at(i - 1) in leaders { continue }
    let cost = costs.waiting
    for j in range(i + 1, calc.min(i + 1 + reach, kinds.len() - 1)) {
      let kind = kinds.at(j)
      if kind in (..exhibits, "chapter", "contents", "page") or kinds.at(j + 1) == "page" { break }
      cost += if kind == "section" { costs.passing-a-heading } else { costs.passing }
      found.at(j + 1) = (index: i, cost: cost)
    }
  }
  found
}

/// The cheapest pages for units of these heights, of which each can shrink by so much.
#let breaks(kinds, heights, gives, full) = {
  let (count, late) = (kinds.len(), leftovers(kinds))
  let spaces = (none, ..kinds).zip(kinds).map(pair => space(..pair).pt())
  // best.at(i).at(n) is the cheapest last page before unit i that leaves n exhibits over.
  let best = ((none, none),) * (count + 1)
  best.at(0).at(0) = (cost: 0)
  for start in range(count) {
    for (carried, before) in best.at(start).enumerate() {
      if before == none { continue }
      let (height, give, top) = (-spaces.at(start), 0, ())
      if carried == 1 {
        let i = late.at(start).index
        height += heights.at(i) + space(kinds.at(i), kinds.at(start)).pt()
        (give, top) = (gives.at(i), (i,))
      }
      for i in range(start, count) {
        height += spaces.at(i) + heights.at(i)
        give += gives.at(i)
        let (over, next) = (late.at(i + 1), kinds.at(i + 1, default: "end"))
        let alone = i == start and carried == 0 // too tall for any page, it may run over
        let ways = if alone or height - give <= full { ((none, height, give, 0),) } else { () }
        if over != none and over.index >= start {
          let j = over.index
          let saved = heights.at(j) + spaces.at(j) + spaces.at(j + 1) - space(kinds.at(j - 1), kinds.at(j + 1)).pt()
          if j > start and height - saved - give + gives.at(j) <= full {
            ways.push((j, height - saved, give - gives.at(j), over.cost))
          }
        }
        if ways == () and kinds.at(i) not in exhibits { break }
        for (left, height, give, cost) in ways {
          let share = if give > 0 { calc.clamp((height - full) / give, 0, 1) } else { 0 }
          let spare = if next == "end" { 0 } else { calc.max(0, full - height) }
          cost += before.cost + costs.shrunk * share * share + opening-with.at(next, default: 0)
          cost += calc.pow(spare / if next == "page" { gap.before-a-whole-page } else { gap.usual }, 2)
          if kinds.at(i) in leaders { cost += 1e6 }
          let n = int(left != none)
          let rival = best.at(i + 1).at(n)
          if rival == none or cost < rival.cost {
            let shown = top + range(start, i + 1).filter(j => j != left)
            best.at(i + 1).at(n) = (cost: cost, from: (start, carried), shown: shown, share: share, spare: spare)
          }
        }
      }
    }
  }
  let (pages, page) = ((), best.last().first())
  while "from" in page {
    pages.insert(0, page)
    page = best.at(page.from.first()).at(page.from.last())
  }
  pages
}

#let sized(unit, share) = if unit.kind not in exhibits { unit } else {
  (..unit, body: text((1 - share * shrink) * 1em, unit.body))
}

#let plan(units, room) = {
  let full = room.height.pt() - 1
  let tall(unit) = measure(width: room.width, block(width: 100%, unit.body)).height.pt()
  let heights = units.map(unit => if unit.kind == "page" { full } else { tall(unit) })
  let gives = units.zip(heights).map(((unit, height)) => {
    if unit.kind in exhibits { height - tall(sized(unit, 1)) } else { 0 }
  })
  breaks(units.map(unit => unit.kind), heights, gives, full)
}

#let paginate(units, room) = context {
  // Typst sets the document again once it knows where links lead. The first plan still holds.
  let earlier = query(<pages.plan>)
  let pages = if earlier == () { plan(units, room) } else { earlier.first().value }
  [#metadata(pages)<pages.plan>]
  pages
    .map(((shown, share, spare)) => flow(shown.map(i => sized(units.at(i), share)), spare: spare * 1pt))
    .join(pagebreak())
}
