"""Compares a page, a PDF or a folder with its rebuild, and with its own checksums."""

import csv
import hashlib
from pathlib import PurePosixPath

from handbook import files
from handbook.report import pdf, places, record
from machinery import BuildError, store
from verification import data, looks, pdfs, reading
from verification.findings import Findings, clipped
from verification.reading import Results

_PAGE = PurePosixPath(files.REPORT).name


def compare(given: Results, rebuilt: Results) -> Findings:
    """``rebuilt`` is a folder."""
    found = Findings()
    if given.kind == "page":
        _page(found, "page", given, rebuilt)
    elif given.kind == "pdf":
        _pdf(found, "PDF", given, rebuilt)
    else:
        _folder(found, given, rebuilt)
    if not found.agreeing["tables"] and not found.differences:
        found.differ("results", "there is no table that the rebuild also has")
    if not found.differences and given.digest != _digest(given):
        found.differ("results digest", "it is not the digest of these settings and results")
    return found


def _digest(given: Results) -> str | None:
    if given.version == "0.1.0":  # a hash of the exact checksums of the tables and the ledger
        outputs = given.record.get("outputs", {}).items()
        return store.digest({k: v for k, v in outputs if k.endswith(".csv") or k == files.CLAIMS})
    try:
        return record.digest_of(given.record["config"], given.ledger, given.tables)
    except (ValueError, KeyError, csv.Error, RecursionError):  # in a part that was not compared
        return None


def _data(
    found: Findings, given: Results, rebuilt: Results, prefix: str, ledger: str, count: bool = True
) -> None:
    """The tables and the ledger. They ``count`` in the tally unless they are a second copy."""
    whole = given.version == rebuilt.version
    for name, text in given.tables.items():
        values = _table(found, prefix + clipped(name), name, text, rebuilt, whole)
        if count and values is not None:
            found.agreeing.update(tables=1, values=values)
    for name in (name for name in rebuilt.tables if name not in given.tables):
        if whole:
            found.differ(prefix + name, "is missing")
        elif files.data(name.removesuffix(".csv")) not in given.record.get("outputs", ()):
            found.skip(data.ADDED, name)
    verdicts = data.ledger(found, ledger, given.ledger, rebuilt.ledger, whole)
    found.agreeing.update(verdicts=verdicts * count)


def _table(
    found: Findings, where: str, name: str, text: str, rebuilt: Results, whole: bool
) -> int | None:
    """The number of values, if they all agree."""
    if name in rebuilt.tables:
        values = data.table(found, where, text, rebuilt.tables[name], whole)
        return None if where in found.differences else values
    if whole:
        found.differ(where, "is no table of the rebuild")
    else:
        found.skip("tables that the present version does not make", clipped(name))
    return None


def _page(
    found: Findings, label: str, given: Results, rebuilt: Results, count: bool = True
) -> None:
    whole = given.version == rebuilt.version
    _data(found, given, rebuilt, f"{label}, ", f"{label}, ledger", count)
    for name, text in set(reading.linked_tables(given.page)) - set(given.tables.items()):
        _table(found, f"{label}, {name}", name, text, rebuilt, whole)  # it was linked twice
    if whole:
        looks.page(found, label, given, reading.page(rebuilt.files[files.REPORT], _PAGE))
    else:
        looks.badges(found, label, given.page, given.ledger)
    for kind, joint, texts in (
        ("tables", ", ", given.tables),
        ("places", "#", places.cut(given.page)),
    ):
        stated = given.record["checksums"][kind]
        for name in stated | texts:
            if name not in texts:
                found.differences.setdefault(label + joint + clipped(name), ["is missing"])
            elif stated.get(name) != places.checksum(texts[name]) and not _holds_a_named_table(
                found, label, texts[name]
            ):
                found.altered(label + joint + clipped(name))


def _pdf(found: Findings, label: str, given: Results, rebuilt: Results, count: bool = True) -> None:
    found.rounded = True
    _data(found, given, rebuilt, f"{label}, attached ", f"{label}, attached ledger", count)
    found.rounded = False
    if given.version != rebuilt.version:
        found.skip("the PDF's pages, which belong to their version")
        return
    expected = rebuilt.files[files.PDF]
    if given.digest != rebuilt.digest and not found.differences:  # a value lies on a rounding edge
        page = looks.with_digest(reading.text(rebuilt.files[files.REPORT]), rebuilt, given.digest)
        expected = pdf.typeset(page, {name: reading.text(f) for name, f in given.files.items()})
    alike = all(looks.same_library(name, given, rebuilt) for name in record.TYPESETTERS)
    pdfs.pages(found, label, given.pdf, expected, alike)


def _holds_a_named_table(found: Findings, label: str, source: str) -> bool:
    names = (link[1] for link in reading.TABLE_LINK.finditer(source))
    return any(f"{label}, {name}" in found.differences for name in names)


def _folder(found: Findings, given: Results, rebuilt: Results) -> None:
    _data(found, given, rebuilt, "results/data/", files.CLAIMS)
    if given.record["seed"] != given.record["config"]["seed"]:
        found.differ(files.MANIFEST, "its seed is not the seed of its settings")
    stated = given.record["outputs"]
    for name in stated | given.files:
        if (content := given.files.get(name)) is None:
            if name.endswith(".csv"):
                found.differences.setdefault(name, ["is missing"])
            else:
                found.skip("files that are not in the folder", name)
            continue
        if name == files.REPORT and given.version == "0.1.0":
            _page_without_record(found, reading.text(content), given, rebuilt)
        elif name == files.REPORT or (name == files.PDF and given.version == rebuilt.version):
            _report_of_folder(found, name, given, rebuilt)
        elif name != files.CLAIMS and name != files.data(PurePosixPath(name).stem):
            _file(found, name, given, rebuilt)
        if hashlib.sha256(content).hexdigest() == stated.get(name):
            found.agreeing["checksums"] += 1
        elif not any(where.startswith(PurePosixPath(name).name) for where in found.differences):
            found.altered(name)
    if given.unlisted:
        found.skip("files that the manifest does not list", *given.unlisted)


def _page_without_record(found: Findings, page: str, given: Results, rebuilt: Results) -> None:
    for name, text in dict.fromkeys(reading.linked_tables(page)):
        _table(found, f"{_PAGE}, {name}", name, text, rebuilt, whole=False)
    looks.badges(found, _PAGE, page, given.ledger)


def _report_of_folder(found: Findings, name: str, given: Results, rebuilt: Results) -> None:
    """The page or the PDF, which must tell of the same build as the manifest."""
    label = PurePosixPath(name).name
    try:
        report = reading.report(given.files[name], name)
    except BuildError as error:
        found.differ(name, str(error).removeprefix(f"{name} "))
        return
    stated = report.record | {"versions": given.record["versions"] | report.record["versions"]}
    for key in ("config", "versions", "results_digest"):
        if stated[key] != given.record[key]:
            found.differ(label, f"its recorded {key} and the manifest's are not the same")
    (_pdf if report.kind == "pdf" else _page)(found, label, report, rebuilt, count=False)


def _file(found: Findings, name: str, given: Results, rebuilt: Results) -> None:
    """A figure, the LaTeX table, or another version's PDF."""
    old, new = given.files[name], rebuilt.files.get(name)
    whole = given.version == rebuilt.version
    if new is None:
        found.skip("files that the rebuild does not make", name)
    elif name.endswith(".svg"):
        looks.figure(
            found, name, old, new, whole and looks.same_library("matplotlib", given, rebuilt)
        )
    elif old == new:
        found.agreeing["files"] += 1
    elif not whole:
        found.skip("files whose look belongs to their version", name)
    elif name == files.LATEX:
        data.words(found, name, "the text", reading.text(old), reading.text(new))
    else:
        found.skip("figures as PDF or PNG, whose bytes depend on the machine", name)
