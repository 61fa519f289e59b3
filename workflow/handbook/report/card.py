"""The card of working formulas. Their TeX comes from the chapters, so it is written once."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from handbook.equations import printed
from handbook.report import markup
from machinery import BuildError, Config

#: What a formula gives, the link to its section, its name, and its section in the memo.
Row = tuple[str, str, str, str | None]

_GROUP = Markup("<section><h3>{}</h3><dl>\n{}</dl></section>\n")
_ROW = Markup(
    '<div class="entry"><dt><a href="{}">{}</a></dt><dd class="formula">{}</dd>'
    '<dd class="place"><span>{}</span> <span>{}</span></dd></div>\n'
)


def card(groups: Mapping[str, Sequence[Row]], equations: list[Config]) -> Markup:
    # A numbered equation takes the place of any mention of it in the prose.
    formulas = {e["name"]: e for e in sorted(equations, key=lambda e: e["number"] is not None)}

    def row(title: str, section: str, name: str, memo: str | None) -> Markup:
        if name not in formulas:
            raise BuildError(f"the card lists {name}, but no chapter has a formula of that name")
        tex, number = formulas[name]["tex"], formulas[name]["number"]
        math = Markup().join(markup.mathml(part, "block", name) for part in printed.parts(tex))
        link = Markup('<a href="#equation-{}">({})</a>').format(name, number) if number else ""
        return _ROW.format(section, markup.inline(title), math, link, memo or "—")

    body = (_GROUP.format(t, Markup().join(row(*r) for r in rows)) for t, rows in groups.items())
    return Markup('<div class="card">\n{}</div>').format(Markup().join(body))
