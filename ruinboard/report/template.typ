// Sets the JSON that pdf.py passes in. Its strings are only ever shown, never evaluated.
#let data = json(bytes(sys.inputs.data))
#let colour = data.colours.pairs().map(((name, hex)) => (name, rgb(hex))).to-dict()
#let status-colour = (inside: colour.green, outside: colour.red, unsure: colour.gold, neutral: colour.blue)
#let tint = rgb("#F2F5F9")

#set document(title: data.title)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, fill: colour.ink, lang: "en")
#set par(leading: 0.52em, spacing: 0.8em)
#set block(spacing: 1em)
#show heading.where(level: 1): set text(size: 16pt)
#show heading.where(level: 1): set block(below: 0.75em)
#show heading.where(level: 2): set text(size: 12pt, fill: colour.blue)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.6em)

#let small(body) = text(size: 9pt, fill: colour.grey.darken(20%), body)

// A long name without spaces may break anywhere, rather than run off the page.
#show regex("\S{32,}"): word => word.text.clusters().map(box).join()

#let answer(found, size) = block(
  width: 100%,
  inset: (left: 9pt, y: 3pt),
  stroke: (left: 2.5pt + status-colour.at(found.status)),
  {
    text(size: size)[#found.sentence #strong(found.verdict)]
    if found.scope != "" { block(above: 0.6em, text(size: 9.5pt, found.scope)) }
  },
)

#let figures(row) = grid(
  columns: row.map(each => calc.max(each.label.len(), 1.8 * each.value.len(), 20) * 1fr),
  column-gutter: 6pt,
  inset: (x: 6pt, y: 7pt),
  fill: tint,
  ..row.map(each => stack(
    spacing: 6pt,
    text(size: 8.5pt, each.label),
    text(size: 14pt, weight: "bold", each.value),
    text(size: 8pt, fill: colour.grey, each.note),
  )),
)

#let formula(sum) = {
  let terms = sum.terms.enumerate().map(((at, term)) => {
    let sign = if term.negative { $-$ } else if at > 0 { $+$ }
    $#sign #term.weight thin e^(-#term.rate thin u)$
  })
  math.equation(block: true, alt: "The chance of ruin as a sum of exponentials", $psi_#sum.subscript (u) = #terms.join()$)
}

#let swatch(kind, paint, dash) = box(width: 14pt, height: 5pt, align(center + horizon, {
  if kind in ("simulation", "points") {
    circle(radius: 2pt, fill: paint)
  } else if kind in ("band", "bars", "ranking") {
    rect(width: 11pt, height: 6pt, fill: if kind == "band" { paint.lighten(75%) } else { paint })
  } else {
    let pattern = if dash.len() > 0 { dash.map(length => length * 1pt) }
    line(length: 14pt, stroke: (paint: paint, thickness: 1.4pt, dash: pattern))
  }
}))

#let chart(shown) = {
  if "reason" in shown { return block(width: 100%, inset: 8pt, fill: tint, small(shown.reason)) }
  let entries = shown.legend.map(((name, kind, paint, dash)) => box[#swatch(kind, colour.at(paint), dash) #name])
  block(breakable: false, stack(
    spacing: 4.5pt,
    strong(shown.title),
    text(size: 8.5pt, entries.join([#h(7pt, weak: true) ])),
    image(bytes(shown.svg), format: "svg", width: 100%, alt: shown.alt),
  ))
}

#let charts(all) = grid(
  columns: (1fr, 1fr),
  column-gutter: 15pt,
  row-gutter: 9pt,
  ..all.map(each => grid.cell(colspan: if each.wide { 2 } else { 1 }, chart(each))),
)

#let facts(shown) = {
  set text(size: 9pt)
  table(
    columns: shown.shares.map(share => share * 1fr),
    inset: (left: 0pt, right: 8pt, y: 3.6pt),
    stroke: (_, row) => (bottom: if row == 0 { 0.6pt + colour.grey } else { 0.4pt + colour.grid }),
    table.header(..shown.headings.map(strong)),
    ..shown.rows.flatten(),
  )
}

#let section(part) = {
  if part.heading != "" { heading(level: 2, part.heading) }
  if part.answer != none { answer(part.answer, if part.heading == "" { 12.5pt } else { 11pt }) }
  if part.figures.len() > 0 { figures(part.figures) }
  if part.lead != "" { par(part.lead) }
  if part.formula != none { formula(part.formula) }
  if part.charts.len() > 0 { charts(part.charts) }
  for each in part.tables { facts(each) }
  for note in part.notes { par(small(note)) }
}

// The body on one sheet, in smaller type if need be. Where that would be smaller than `least`, it runs on instead.
#let fitted(body, least) = layout(room => {
  let set-at(factor) = block(width: room.width / factor, body)
  let factor = 1.0
  while factor >= least and measure(set-at(factor)).height * factor > room.height { factor *= 0.97 }
  if factor == 1.0 or factor < least { body } else { scale(factor * 100%, origin: top + left, reflow: true, set-at(factor)) }
})

// Measuring sets a sheet twice, so only one that ran on is fitted. Its last mark says so, or it would be undone again.
#let on-one-sheet(number, body, least) = context {
  let name = label("sheet-" + str(number))
  let is-long = query(name).any(mark => mark.value or mark.location().page() > here().page())
  if is-long { fitted(body, least) } else { body }
  [#metadata(is-long)#name]
}

#let shortened(name, most) = {
  let letters = name.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { name }
}

#for (number, sheet) in data.pages.enumerate() {
  let body = {
    heading(level: 1, shortened(sheet.title, 140))
    if sheet.summary { block(above: 0pt, text(fill: colour.grey.darken(20%), data.dateline)) }
    if number == 0 and sys.inputs.warning != "" { block(width: 100%, inset: 6pt, fill: tint, small(sys.inputs.warning)) }
    for part in sheet.sections { section(part) }
  }
  page(
    paper: "a4",
    margin: (x: 18mm, top: 21mm, bottom: 18mm),
    header: if not sheet.summary { small[#data.dateline #h(1fr) #shortened(sheet.subject, 60)] },
    footer: small[#data.imprint #h(1fr) #context counter(page).display("1 / 1", both: true)],
    on-one-sheet(number, body, if sheet.summary { 0.3 } else { sheet.least_scale }),
  )
}
