"""What a chapter shows: a build's results as figures, tables and claims."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from bs4 import BeautifulSoup
from IPython.display import HTML, Markdown
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from handbook import catalogue, files, memo
from handbook.report import (
    citation,
    citing,
    commands,
    draws,
    embed,
    jupyter,
    listings,
    markup,
    measurements,
    numbers,
    own_settings,
    sheets,
)
from handbook.tables import Table
from machinery import ROOT, BuildError, Config


class CardRow(NamedTuple):
    """One formula on the card."""

    title: str  # what the formula gives, in Markdown
    section: str  # the link to the section that explains it
    formula: str  # its name in the chapters
    in_memo: str | None = None  # its section in the memo, if it has one
    condition: str = ""  # when it holds, in Markdown


class Book:
    def __init__(self, folder: Path, config: Config, digest: str, in_lab: bool = False) -> None:
        """The results in ``folder``, for the page or for a reader in JupyterLab."""
        self.config = config
        self._folder = folder
        self._in_lab = in_lab
        ledger = json.loads((folder / files.CLAIMS).read_bytes())
        self.claims: dict[str, Config] = {claim["id"]: claim for claim in ledger["claims"]}
        self.false_alarm_bound: float = ledger["false_alarm_bound"]
        self.equations: list[Config] = ledger["equations"]
        self._digest = digest
        self._citation = citation.read()
        environment = Environment(
            loader=FileSystemLoader(ROOT / "workflow/template"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters |= {
            "inline": markup.inline,
            "displayed": markup.displayed,
            "number": numbers.number,
        }
        environment.globals |= {
            "config": config,
            "citation": self._citation,
            "digest": digest,
            "command": lambda figure: commands.command(figure, self.config),
        }
        self._template = environment.get_template
        self._parts: Any = self._template("parts.html.j2").module
        self._ledger: Any = self._template("ledger.html.j2").module
        self._figures = catalogue.figures(config)

    def data(self, name: str) -> Table:
        """The columns of ``results/data/NAME.csv``."""
        return Table.read(name, self._folder)

    def say(self, text: str) -> Markdown:
        """Prose that holds computed results."""
        return Markdown(jupyter.for_jupyter(text, self._folder) if self._in_lab else text)

    def figure(self, *names: str) -> HTML:
        """Figures of the catalogue, each with its caption."""
        for name in names:
            if name not in self._figures:
                raise BuildError(f"no figure is named {name}; see workflow/handbook/catalogue.py")
        return self._show("".join(self._parts.figure(self._captioned(name)) for name in names))

    def _captioned(self, name: str) -> catalogue.Figure:
        """A figure of the catalogue. If it plots an unusual draw, its caption opens with that."""
        figure = self._figures[name]
        if name not in memo.SPECTRA:
            return figure
        warning = draws.warning(self.data("draws").where(figure=name))
        return replace(figure, caption=f"{warning} {figure.caption}".strip())

    def table(
        self,
        name: str,
        label: str,
        caption: str,
        header: Sequence[numbers.Cell],
        rows: Iterable[Iterable[numbers.Cell]],
        files: Sequence[str] = (),
        wide: bool = False,
        digits: int = 4,
    ) -> HTML:
        """A table with the anchor ``table-NAME``, and a label such as "Table K".

        A cell is Markdown or a number. An integer is shown in full, and any other number to
        ``digits`` significant digits. ``files`` are paths such as results/data/NAME.csv, which the
        page offers as downloads. A ``wide`` table may use the margins of a screen.
        """
        heads = [numbers.cell(value, digits) for value in header]
        cells = [[numbers.cell(value, digits) for value in row] for row in rows]
        for row_number, row in enumerate(cells, start=1):
            if len(row) != len(heads):
                raise BuildError(
                    f"row {row_number} of {label} has {len(row)} cells, but the header has "
                    f'{len(heads)}; give "" for an empty cell'
                )
        right_aligned = [
            all(numbers.looks_numeric(row[column]) for row in cells) for column in range(len(heads))
        ]
        return self._show(
            self._parts.table(name, label, caption, heads, cells, right_aligned, files, wide)
        )

    def from_source(self, source: str) -> list[Config]:
        """The claims whose source starts with these words."""
        return [claim for claim in self.claims.values() if claim["source"].startswith(source)]

    def ledger(self, source: str) -> HTML:
        """The entries of the claims whose source starts with these words."""
        return self._show(self._entries(self.from_source(source)))

    def other_ledgers(self, besides: Sequence[str]) -> HTML:
        """The entries of claims from any further source, under a heading, if there are any."""
        others = [c for c in self.claims.values() if not c["source"].startswith(tuple(besides))]
        if not others:
            return HTML("")
        heading = markup.blocks("## Claims of other sources <!-- claims-other -->")
        return self._show(heading + self._entries(others))

    def _entries(self, claims: list[Config]) -> Markup:
        # In JupyterLab there is no print, and no shared code at the end of a page to link to.
        on_page = not self._in_lab
        return Markup().join(
            self._ledger.entry(
                claim,
                measurements.groups(claim, for_print=on_page),
                listings.of_claim(claim["id"], with_links=on_page),
            )
            for claim in claims
        )

    def errata(self, source: str, verdict: str, notes: dict[str, str]) -> HTML:
        """A short note on each claim of a source that has this verdict."""
        flawed = {claim["id"] for claim in self.from_source(source) if claim["verdict"] == verdict}
        unmatched = flawed ^ set(notes)
        if unmatched:
            raise BuildError(
                f"the notes differ from the ledger in {', '.join(sorted(unmatched))}; "
                f"give one note for each claim of the {source} that is {verdict}, and no other"
            )
        return self._show(self._parts.errata(self.claims, notes))

    def sheets(self) -> HTML:
        """A data sheet for each filter of the config."""
        template = self._template("sheet.html.j2")
        pages = [
            template.render(sheet, picture=self._figures[sheet["table"]], claims=self.claims)
            for sheet in sheets.described(self.config, self._folder)
        ]
        return self._show("".join(pages) or "<p>The config lists no filter.</p>")

    def card(self, groups: dict[str, list[CardRow]]) -> HTML:
        """The working formulas, in groups under their headings. A plain tuple serves as a row."""
        groups = {heading: [CardRow(*row) for row in rows] for heading, rows in groups.items()}
        formulas = {entry["name"]: entry for entry in self.equations}
        # A numbered equation takes the place of any mention of it in the prose.
        formulas |= {entry["name"]: entry for entry in self.equations if entry["number"]}
        listed = {row.formula for rows in groups.values() for row in rows}
        unknown = listed - set(formulas)
        if unknown:
            raise BuildError(f"the card lists {min(unknown)}, but no formula has that name")
        return self._show(self._parts.card(groups, formulas))

    def own_settings(self) -> HTML:
        """A notice of the settings that differ from the defaults. It is empty if none does."""
        return self.part("own_settings", **own_settings.described(self.config))

    def calculator(self) -> HTML:
        return self.part("calculator")

    def explorer(self) -> HTML:
        return self.part("explorer", memo=memo, figures=self._figures)

    def citations(self) -> HTML:
        entries = citing.entries(self._citation, self.config["seed"], self._digest)
        return self.part("citing", **entries)

    def part(self, name: str, **values: Any) -> HTML:
        """The template ``workflow/template/NAME.html.j2``, filled with these values."""
        return self._show(self._template(f"{name}.html.j2").render(values))

    def _show(self, html: str) -> HTML:
        """During a build the figures may not be drawn yet, so the page embeds them later."""
        if self._in_lab:
            shown = BeautifulSoup(jupyter.for_jupyter(str(html), self._folder), "html.parser")
            html = str(embed.linked_files(shown, self._folder))
        return HTML(html)
