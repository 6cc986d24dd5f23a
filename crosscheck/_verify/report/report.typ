#import "_house.typ": *
#let data = json("data.json")
#show: report.with("Verification of the Uimin-Sutherland chain")
#show figure: set block(breakable: true)
#show figure.where(kind: image): set block(breakable: false)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption.where(position: top): set block(sticky: true)
#show figure.caption: set text(8.5pt)
#show heading.where(level: 2): set text(10.5pt)

// Runs of text on the line, below it ("_") and above it ("^"). Strings are never evaluated.
#let spans(runs) = {
  let script((kind, run)) = (if kind == "_" { sub } else { super })(
    typographic: false, size: 0.78em, baseline: if kind == "_" { 0.25em } else { -0.42em }, run,
  )
  let kinds = ("", ..runs.map(run => run.first()), "")
  for (index, run) in runs.enumerate() {
    let (before, kind, after) = kinds.slice(index, count: 3)
    if kind == "" { run.last() } else if kind + after in ("^_", "_^") and before == "" {
      // Both scripts of one symbol stand above each other.
      let pair = (script(run), script(runs.at(index + 1)))
      context {
        let (narrow, wide) = pair.sorted(key: part => measure(part).width)
        box(width: 0pt, box(width: measure(narrow).width, narrow)) + sym.wj + wide
      }
    } else if not (before + kind in ("^_", "_^") and kinds.at(index - 1) == "") { script(run) }
  }
}
// The lines of a docstring are joined: one that began with "50." would start a list.
#let markup(source) = eval(source.replace(regex("\s+"), " "), mode: "markup")
#let tint(verdict) = if verdict == "fail" { tints.fail }
#let place-of(part, section) = label(part + "-" + str(section))
#let page-of(target) = context link(target, str(locate(target).page()))
#let rows-of(section) = section.points.map(point => point.rows).join()
#let titled(section) = [#section.number #h(0.5em) #spans(section.title) #h(1fr) #badge(section.verdict)]

#let subjects = data.sections.map(section => section.subject).dedup().map(title => (
  title: title,
  sections: data.sections.filter(section => section.subject == title),
))

#let listed(entry) = ruled(
  entry.header.map(head => [#spans(head)]), align: left, ..entry.cells.map(spans),
)
#let exhibit(entry) = figure(
  caption: spans(entry.caption),
  if "image" in entry { image(entry.image + ".pdf") } else { listed(entry) },
)

// Tables of comparisons

#let narrow(runs) = {
  let value = [#spans(runs)]
  if measure(text(7.5pt, value)).width > 30mm { box(width: 30mm, value) } else { value }
}

#let lines(row) = {
  let cell = table.cell.with(fill: tint(row.verdict))
  if row.values == none {
    return ((cell(colspan: 6, spans(row.note)), cell(badge(row.verdict))),)
  }
  let measured = (spans(row.quantity), ..row.values.map(narrow), badge(row.verdict)).map(cell)
  if row.note.len() == 0 { return (measured,) }
  let note = text(7pt, colours.skip, spans(row.note))
  (measured, (cell(colspan: 7, inset: (top: 1.6pt, bottom: 3pt, left: 10pt), note),))
}

// Only the quantity's column stretches. Were there two such, a long note would widen the others.
#let point-width(section) = {
  let widest(cells) = 9pt + calc.max(..cells.map(cell => measure(text(7.5pt)[#cell]).width))
  let rows = rows-of(section).filter(row => row.values != none)
  let point = widest(([*point*], ..section.points.map(point => spans(point.label))))
  let quantity = widest(([*quantity*], ..rows.map(row => spans(row.quantity))))
  let values = section.sides.enumerate().map(((column, side)) => {
    widest((strong[#spans(side)], ..rows.map(row => narrow(row.values.at(column)))))
  })
  let room = 119mm - values.sum()
  calc.min(point, calc.max(room - quantity, room * 0.5))
}

#let comparisons(section) = context ruled(
  ([point], [quantity], ..section.sides.map(spans), [difference], [tolerance], [ceiling], []),
  size: 7.5pt,
  columns: (point-width(section), 1fr) + (auto,) * 6,
  align: (left, left) + (right,) * 6,
  ..for (index, point) in section.points.enumerate() {
    let rows = point.rows.map(lines).join()
    if index > 0 { (table.hline(stroke: 0.25pt + luma(190)),) }
    (table.cell(rowspan: rows.len(), breakable: rows.len() > 12, spans(point.label)), ..rows.join())
  },
)

// Page one: the verdict, and what it says of the paper

#v(-0.4em)
#text(11pt)[Bethe roots, nonlinear integral equations (NLIE) and brute force, held against each other]

#banner(data.verdict, data.word, data.counts)

#if data.failures.len() > 0 {
  set text(9pt)
  for failure in data.failures [
    #badge("fail") #h(0.4em) #link(place-of("claim", failure.section))[Claim #failure.section]:
    #spans(failure.label) \
  ]
  [#if data.more_failures > 0 [and #data.more_failures more. ]See page #page-of(<failures>).]
}

#let findings = data.sections.map(section => section.findings.map(each => (section.number, each))).join()
#if findings != none and findings.len() > 0 {
  heading[What the checks show about the paper]
  set text(9.5pt)
  // Sorted, so that findings that open alike, as "Confirmed:", stand together.
  let sentences = findings.filter(each => type(each.last()) == str)
  let sentences = sentences.sorted(key: each => each.last().split(":").first())
  list(..sentences.map(((number, sentence)) => [
    #markup(sentence) #text(colours.skip, link(place-of("claim", number))[(#number)])
  ]))
  for (_, entry) in findings.filter(each => type(each.last()) != str) {
    block(sticky: true, below: 0.5em, spans(entry.caption))
    align(center, listed(entry))
  }
}

= What was checked

#text(9.5pt)[
  #spans(data.scope), for the Hamiltonian
  $H = sum_j P_(j,j+1) - sum_(j,alpha) mu_alpha n_(j,alpha)$, in which $P$ exchanges the states of
  two neighbours, with a minus sign if both are fermionic. $Lambda_N$ is the largest eigenvalue of
  the quantum transfer matrix (QTM) at the Trotter number $N$, and $f = -T ln Lambda$ the free energy
  once $N -> oo$. All quantities are per site, $k_"B" = 1$ and $beta = 1 slash T$. A comparison holds
  if its difference is within its tolerance, which follows from the error estimates, and that is
  below a ceiling fixed beforehand. Route: #spans(data.route)
  #if data.at_point [Claims that do not depend on a point were not run.]
]

#ruled(
  ([subject], [claims], [pass], [fail], [n/a], [verdict], [page]),
  size: 8.5pt,
  inset: (x: 4pt, top: 2.1pt, bottom: 1.5pt),
  columns: (1fr,) + (auto,) * 6,
  align: (left,) + (right,) * 6,
  ..for subject in subjects {
    let numbers = subject.sections.map(section => str(section.number))
    let verdicts = subject.sections.map(rows-of).join().map(row => row.verdict)
    let verdict = ("fail", "pass", "skip").find(each => each in verdicts)
    let start = place-of("claim", numbers.first())
    (
      link(start, subject.title),
      (numbers.first(), numbers.last()).dedup().join("–"),
      ..("pass", "fail", "skip").map(kind => {
        if kind in verdicts { str(verdicts.filter(each => each == kind).len()) }
      }),
      badge(verdict),
      page-of(start),
    ).map(table.cell.with(fill: tint(verdict)))
  },
)

#v(1fr)
#text(8pt, colours.skip)[
  "The paper" is J. Damerau and A. Klümper, _Nonlinear integral equations for the thermodynamics of
  the sl(4)-symmetric Uimin-Sutherland model_, arXiv:cond-mat/0610559. Computed with #data.versions.
]
#pagebreak(weak: true)

// The failures, before anything else

#let failing = data.sections.filter(section => section.verdict == "fail")
#if failing.len() > 0 {
  [= Failures <failures>]
  for section in failing {
    heading(level: 2, outlined: false, titled(section))
    let points = section.points.map(point => (
      point + (rows: point.rows.filter(row => row.verdict == "fail"))
    ))
    comparisons(section + (points: points.filter(point => point.rows.len() > 0)))
  }
}

// Each claim: its formula, its figure and its closest call

// A formula wider than the page is scaled to fit.
#let fitted(source) = layout(page => {
  let formula = math.equation(block: true, eval(source, mode: "math"))
  let ratio = calc.min(1, page.width / measure(formula).width)
  if ratio == 1 { return block(width: 100%, formula) }
  scale(ratio * 100%, reflow: true, box(width: measure(formula).width, formula))
})

// For a claim without a figure of its own: on a logarithmic axis, each difference below its
// tolerance. A difference of zero, or the margin of an inequality, stands at the left end.
#let margins(section) = layout(page => {
  let rows = rows-of(section).filter(row => row.values != none)
  let rows = rows.filter(row => none not in row.numbers.slice(0, 2) and row.numbers.at(1) > 0)
  if rows.len() == 0 { return }
  let powers = rows.map(row => row.numbers.slice(0, 2)).join().filter(x => x > 0).map(calc.log)
  let step = calc.max(1, calc.ceil((calc.max(..powers) - calc.min(..powers)) / 9))
  let low = step * (calc.floor(calc.min(..powers) / step) - 1)
  let high = step * (calc.floor(calc.max(..powers) / step) + 1)
  let (start, width) = (20mm, page.width - 26mm)
  let at(power) = start + width * (power - low) / (high - low)
  let across(value) = at(if value > 0 { calc.log(value) } else { low })
  set text(7.5pt, colours.skip)
  block(width: 100%, height: 11mm, {
    place(dy: 0mm)[tolerance]
    place(dy: 4mm)[difference]
    place(line(start: (start, 7mm), length: width, stroke: 0.4pt + colours.skip))
    for power in range(low, high + 1, step: step) {
      let name = if power == low [0] else [10#super(typographic: false, str(power))]
      place(line(start: (at(power), 7mm), length: 0.8mm, angle: 90deg, stroke: 0.4pt + colours.skip))
      place(dx: at(power) - 5mm, dy: 8.8mm, box(width: 10mm, align(center, name)))
    }
    for row in rows {
      let (difference, tolerance) = row.numbers.slice(0, 2).map(across)
      place(line(start: (difference, 5mm), end: (tolerance, 1mm), stroke: 0.25pt + luma(200)))
    }
    for row in rows {
      let (difference, tolerance) = row.numbers.slice(0, 2).map(across)
      place(line(start: (tolerance, 0mm), length: 2mm, angle: 90deg, stroke: 0.6pt + luma(60)))
      place(dx: difference - 0.5mm, dy: 4.5mm, circle(radius: 0.5mm, fill: colours.at(row.verdict)))
    }
  })
})

#let closest-call(section) = {
  let row = section.closest
  let count = rows-of(section).filter(row => row.verdict != "skip").len()
  let where = if row != none and row.point.len() > 0 [ at #spans(row.point)]
  if row == none [*No close call:* counts and inequalities hold exactly.] else if row.values == none [
    *No values*#where: #spans(row.note)
  ] else {
    let (left, right, difference, tolerance, _) = row.values.map(spans)
    [*#if row.verdict == "fail" [Worst failure:] else [Closest call:]* #spans(row.quantity)#where:
      #left against #right, difference #difference, ]
    if row.numbers.at(1) == none { spans(row.note) } else [tolerance #tolerance.]
  }
  text(colours.skip)[ Method and #count comparison#if count != 1 [s]: page
    #page-of(place-of("appendix", section.number)).]
}

#for subject in subjects {
  heading(subject.title)
  for section in subject.sections {
    block(breakable: false, width: 100%, above: 1.5em, {
      set block(spacing: 0.7em)
      set par(spacing: 0.7em)
      [#heading(level: 2, titled(section)) #place-of("claim", section.number)]
      for fault in section.faults { banner("fail", "Missing", fault) }
      if section.verdict == "skip" {
        let reasons = rows-of(section).map(row => row.note).dedup()
        text(9.5pt)[Does not apply: #reasons.map(spans).join([; ]).]
      } else {
        block(text(9.5pt, markup(section.claim)))
        if section.formula != "" {
          block(width: 100%, inset: 6pt, fill: luma(246), fitted(section.formula))
        }
        if section.figure != none { exhibit(section.figure) } else { margins(section) }
        block(text(8.5pt, closest-call(section)))
      }
    })
  }
}

// The appendix

#let applied = data.sections.filter(section => section.verdict != "skip")
#if applied.len() > 0 {
  pagebreak(weak: true)
  [= Appendix: methods, and every comparison
    #text(9pt)[For an inequality the difference is signed, and a negative one is the margin. Values
      are rounded here, and complete in the JSON file.]]
}
#for section in applied {
  [#heading(level: 2, titled(section)) #place-of("appendix", section.number)]
  block(sticky: true, text(9pt)[#markup(section.method) Key: #raw(section.key).])
  comparisons(section)
  section.exhibits.map(exhibit).join()
}
