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
#: What holds a formula's place in Markdown: its index, between characters that no text uses.
_PLACEHOLDER = re.compile("\ue000(?P<index>\\d+)\ue001")
_FORMULA_AND_PUNCTUATION = re.compile(r'<math display="inline"(?:(?!</math>).)*</math>[.,;:]')
# TeX's spaces around the name of a function, and around a relation.
_THIN_SPACE = "0.17em"
_THICK_SPACE = "0.28em"


class _Renderer(IPythonRenderer):
    def heading(self, text: str, level: int, **attrs: Any) -> str:
        """``# Title <!-- anchor -->``: the anchor is spelt out, so that rewording keeps it.

        Any words after the anchor are classes.
        """
        title, _, comment = text.partition("<!--")
        from_title = re.sub(r"\W+", "-", Markup(title).striptags().lower()).strip("-")
        anchor, *class_names = comment.removesuffix("-->").split() or [from_title]
        classes = f' class="{" ".join(class_names)}"' if class_names else ""
        tag = f"h{min(level + 1, 6)}"  # h1 is the report's title, and HTML ends at h6
        return f'<{tag}{classes} id="{anchor}"><a href="#{anchor}">{title.strip()}</a></{tag}>\n'


def blocks(text: str, attachments: dict[str, Any] | None = None) -> Markup:
    """As in JupyterLab, formulas are set aside, so that no TeX is taken for Markdown."""
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if match["ticks"]:
            return match[0]
        block = match["block"] or match["environment"]
        if block:
            formulas.append(_equation(block))
        else:
            formulas.append(mathml(match["inline"], "inline", match["name"]))
        return f"\ue000{len(formulas) - 1}\ue001"

    def put_back(placeholder: re.Match[str]) -> str:
        return formulas[int(placeholder["index"])]

    markdown = MarkdownWithMath(_Renderer(escape=False, attachments=attachments))
    html = markdown.render(_FORMULA.sub(set_aside, text))
    html = _PLACEHOLDER.sub(put_back, html)
    # A browser would break the line between a formula and the punctuation after it.
    return Markup(_FORMULA_AND_PUNCTUATION.sub(r'<span class="whole">\g<0></span>', html))


def inline(text: str) -> Markup:
    """As `blocks`, for text that goes inside a paragraph or a cell."""
    return Markup(str(blocks(text)).strip().removeprefix("<p>").removesuffix("</p>"))


def _equation(body: str) -> str:
    r"""``$$ % name`` ... ``\tag{n} $$`` is an equation with the anchor ``equation-name``."""
    named = printed.DISPLAYED.fullmatch(body)
    if not named:
        return f'<span class="equation"><span>{displayed(body, name=None)}</span></span>'
    anchor = f"equation-{named['name']}"
    math = displayed(named["tex"], named["name"])
    link = f'<a href="#{anchor}">({named["number"]})</a>'
    return f'<span class="equation" id="{anchor}"><span>{math}</span>{link}</span>'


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
    math.set("alttext", tex.strip())
    if name:
        math.set("data-name", name)
    symbols = list(math.itertext())
    if len(symbols) == 1:  # to software that skips MathML, a column headed α would have no name
        math.set("aria-label", symbols[0])
    _space_as_tex_does(math)
    return Markup(ElementTree.tostring(math, encoding="unicode", short_empty_elements=False))


def _space_as_tex_does(math: ElementTree.Element) -> None:
    """Set spaces and capital Greek as TeX does, which browsers do not."""
    in_scripts = _elements_in_scripts(math)
    tokens = [element for element in math.iter() if element.text]
    previous = ElementTree.Element("none")
    for token in tokens:
        pair = f"{previous.text}{token.text}"
        is_negative_sign = pair == "=−"
        is_tight = token in in_scripts or token.text in ("/", "|") or is_negative_sign
        if token.text in _FUNCTIONS:
            token.tag = "mo"
            token.attrib = {"lspace": _THIN_SPACE, "rspace": _THIN_SPACE}
        elif pair == ":=":  # two tokens, which must look like one sign
            previous.tag = "mo"
            previous.attrib = {"lspace": _THICK_SPACE, "rspace": "0"}
            token.set("lspace", "0")
        elif token.tag == "mo" and is_tight:
            token.attrib |= {"lspace": "0", "rspace": "0"}
        elif token.text == "Δ":
            token.set("mathvariant", "normal")
        previous = token


def _elements_in_scripts(math: ElementTree.Element) -> set[ElementTree.Element]:
    """All that is inside a subscript, a superscript or the limits of a sum."""
    inside: set[ElementTree.Element] = set()
    for element in math.iter():
        if element.tag.startswith(("msub", "msup", "munder")):
            for script in element[1:]:  # the first child is the base
                inside.update(script.iter())
    return inside
