"""Markdown to HTML, with the mathematics turned into MathML so that the page needs no script."""

import re
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert
from markupsafe import Markup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from handbook.equations import printed
from machinery import BuildError

_MATHML = "http://www.w3.org/1998/Math/MathML"
_FUNCTIONS = {"ln", "exp", "sin", "cos", "tan", "arcsin", "arccos", "arctan"}
#: A code span, in which a dollar is a dollar, or else a formula.
_FORMULA = re.compile(rf"(?P<ticks>`+).+?(?P=ticks)|{printed.FORMULA.pattern}", re.DOTALL)


class _Renderer(IPythonRenderer):
    def heading(self, text: str, level: int, **attrs: Any) -> str:
        """``# Title <!-- anchor -->``: the anchor is spelt out, so that rewording keeps it.

        Any words after the anchor are classes.
        """
        title, _, rest = text.partition("<!--")
        from_title = re.sub(r"\W+", "-", Markup(title).striptags().lower()).strip("-")
        anchor, *kinds = rest.removesuffix("-->").split() or [from_title]
        tag, classes = f"h{min(level + 1, 6)}", f' class="{" ".join(kinds)}"' if kinds else ""
        return f'<{tag}{classes} id="{anchor}"><a href="#{anchor}">{title.strip()}</a></{tag}>\n'


def blocks(text: str, attachments: dict[str, Any] | None = None) -> Markup:
    """As in JupyterLab, formulas are set aside, so that no TeX is taken for Markdown."""
    formulas: list[str] = []

    def aside(match: re.Match[str]) -> str:
        if match["ticks"]:
            return match[0]
        block, tex, name = match["block"] or match["environment"], match["inline"], match["name"]
        formulas.append(_equation(block) if block else mathml(tex, "inline", name))
        return f"\ue000{len(formulas) - 1}\ue001"  # private-use characters, which no text holds

    markdown = MarkdownWithMath(_Renderer(escape=False, attachments=attachments))
    html = markdown.render(_FORMULA.sub(aside, text))
    html = re.sub("\ue000(\\d+)\ue001", lambda match: formulas[int(match[1])], html)
    # A browser would break the line between a formula and the punctuation after it.
    stop = r'<math display="inline"(?:(?!</math>).)*</math>[.,;:]'
    return Markup(re.sub(stop, r'<span class="whole">\g<0></span>', html))


def inline(text: str) -> Markup:
    return Markup(str(blocks(text)).strip().removeprefix("<p>").removesuffix("</p>"))


def _equation(body: str) -> str:
    r"""``$$ % name`` ... ``\tag{n} $$`` is an equation with the anchor ``equation-name``."""
    named = printed.DISPLAYED.fullmatch(body)
    tex, name = (named["tex"], named["name"]) if named else (body, None)
    math = f"<span>{displayed(tex, name)}</span>"
    if not named:
        return f'<span class="equation">{math}</span>'
    link = f'<a href="#equation-{name}">({named["number"]})</a>'
    return f'<span class="equation" id="equation-{name}">{math}{link}</span>'


def displayed(tex: str, name: str | None) -> Markup:
    return Markup().join(mathml(part, "block", name) for part in printed.parts(tex))


def mathml(tex: str, display: str, name: str | None = None) -> Markup:
    """One formula. It carries its TeX, and the name of the check that it must have passed."""
    try:
        converted = convert(tex.strip(), display=display)
    except Exception as error:  # the converter's errors share no base class
        raise BuildError(f"cannot typeset {tex.strip()}: {type(error).__name__}") from error
    if "\\" in converted:
        raise BuildError(f"cannot typeset {tex.strip()}: unknown command")
    math = ElementTree.fromstring(converted.replace(f' xmlns="{_MATHML}"', ""))
    math.attrib |= {"alttext": tex.strip()} | ({"data-name": name} if name else {})
    return Markup(_spaced(math))


def _spaced(math: ElementTree.Element) -> str:
    """Set spaces and capital Greek as TeX does, which browsers do not."""
    scripts = (
        part for e in math.iter() if e.tag.startswith(("msub", "msup", "munder")) for part in e[1:]
    )
    small = {e for part in scripts for e in part.iter()}
    before = ElementTree.Element("none")
    for e in (e for e in math.iter() if e.text):
        pair = f"{before.text}{e.text}"
        if e.text in _FUNCTIONS:
            e.tag, e.attrib = "mo", {"lspace": "0.17em", "rspace": "0.17em"}
        elif pair == ":=":
            before.tag, before.attrib = "mo", {"lspace": "0.28em", "rspace": "0"}
            e.set("lspace", "0")
        elif e.tag == "mo" and (e in small or e.text in ("/", "|") or pair == "=−"):
            e.attrib |= {"lspace": "0", "rspace": "0"}
        elif e.text == "Δ":
            e.set("mathvariant", "normal")
        before = e
    return ElementTree.tostring(math, encoding="unicode", short_empty_elements=False)
