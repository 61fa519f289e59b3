"""Asks each part of a page, a PDF or a folder whether it agrees, and collects the answers."""

import csv
from pathlib import PurePosixPath

from handbook import files
from handbook.report import record
from machinery import BuildError, store
from verification import embedded, folder, ledger, page, reading, releases, remedies, tables
from verification.answers import Agrees, Answer, Answers, Differs, NotCompared, any_differs
from verification.pdf import document as pdf_document
from verification.reading import Copy
from verification.releases import Original

_FALSE_DIGEST = Differs("results digest", "it is not the digest of these settings and results")


def compare(given: Copy, rebuilt: Copy) -> Answers:
    """``rebuilt`` is the folder that this version builds from the copy's settings."""
    rebuild = releases.original_of(rebuilt)
    if given.kind == "page":
        return _page("page", given, rebuilt, rebuild)
    if given.kind == "pdf":
        return _pdf("PDF", given, rebuilt, rebuild)
    return _folder(given, rebuilt, rebuild)


def _page(label: str, given: Copy, rebuilt: Copy, rebuild: Original) -> Answers:
    prefix = f"{label}, "
    data = _data(given, rebuilt, table_prefix=prefix, ledger_name=f"{label}, ledger")
    data += _uncounted(_downloads(prefix, given.source, given, rebuilt))
    return Answers(data, document=list(page.compare(label, given, rebuild)))


def _pdf(label: str, given: Copy, rebuilt: Copy, rebuild: Original) -> Answers:
    prefix = f"{label}, attached "
    data = _data(given, rebuilt, table_prefix=prefix, ledger_name=f"{prefix}ledger")
    if rebuilt.is_edition_of(given) and given.digest != rebuilt.digest and not _values_differ(data):
        # A value lies on a rounding edge, and each page prints the digest that this changes.
        rebuild = pdf_document.typeset_with_digest_of(given, rebuilt, rebuild)
    return Answers(data, document=list(pdf_document.compare(label, given, rebuild)))


def _folder(given: Copy, rebuilt: Copy, rebuild: Original) -> Answers:
    data = _data(given, rebuilt, table_prefix="results/data/", ledger_name=files.CLAIMS)
    document = [*folder.compare_other_files(given, rebuild), *folder.check_manifest(given)]
    reports = [name for name in (files.REPORT, files.PDF) if name in given.files]
    for name in reports:
        of_report = _report_in_folder(name, given, rebuilt, rebuild)
        data += _uncounted(of_report.data)
        document += of_report.document
    if not reports:
        what = f"the report itself, since the manifest leads to no {files.REPORT} or {files.PDF}"
        document.append(NotCompared(what, "put the report back, or verify it on its own"))
    return Answers(data, document)


def _report_in_folder(name: str, given: Copy, rebuilt: Copy, rebuild: Original) -> Answers:
    """The page or the PDF, which must tell of the same build as the manifest."""
    label = PurePosixPath(name).name
    if name == files.REPORT and given.version == "0.1.0":
        return _page_without_record(label, given, rebuilt)
    if name == files.PDF and given.version in ("0.1.0", "0.2.0"):  # it has no attachments
        what = "files whose look belongs to their version"
        return Answers(data=[], document=[NotCompared(what, remedies.same_versions(given), name)])
    try:
        report = reading.report(given.files[name], name, given.megabytes)
        # A PDF records only some of the versions that the manifest does.
        report.record["versions"] = given.versions | report.versions
        compare_report = _pdf if report.kind == "pdf" else _page
        answers = compare_report(label, report, rebuilt, rebuild)
    except BuildError as error:
        return Answers(data=[], document=[Differs(name, str(error).removeprefix(f"{name} "))])

    for key in ("config", "versions", "results_digest"):
        if report.record[key] != given.record[key]:
            what = f"its recorded {key} and the manifest's are not the same"
            answers.document.append(Differs(label, what))
    return answers


def _page_without_record(label: str, given: Copy, rebuilt: Copy) -> Answers:
    source = embedded.text(given.files[files.REPORT])
    data = _downloads(f"{label}, ", source, given, rebuilt)
    return Answers(data, document=list(page.compare_without_original(label, source, given)))


def _downloads(prefix: str, source: str, given: Copy, rebuilt: Copy) -> list[Answer]:
    """Each table that a page offers must be the one that was compared, which the digest covers."""
    answers: list[Answer] = []
    for name, text in dict.fromkeys(reading.linked_tables(source)):
        if text == given.tables.get(name):
            continue
        of_table = tables.compare_named(prefix, name, text, given, rebuilt)
        if name in given.tables and not any_differs(of_table):
            what = "its download is not the table that the copy holds elsewhere"
            of_table = [Differs(prefix + name, what)]
        answers += of_table
    return answers


def _data(given: Copy, rebuilt: Copy, *, table_prefix: str, ledger_name: str) -> list[Answer]:
    answers = [
        *tables.compare(table_prefix, given, rebuilt),
        *ledger.compare(ledger_name, given, rebuilt),
    ]
    # Only data that agree are known to be well enough formed to have a digest.
    if not any_differs(answers) and given.digest != _digest_of(given):
        answers.append(_FALSE_DIGEST)
    return answers


def _values_differ(data: list[Answer]) -> bool:
    return any_differs([answer for answer in data if answer != _FALSE_DIGEST])


def _digest_of(given: Copy) -> str | None:
    if given.version == "0.1.0":  # a hash of the exact checksums of the tables and the ledger
        checksums = given.record["outputs"]
        covered = [name for name in checksums if name.endswith(".csv") or name == files.CLAIMS]
        return store.digest({name: checksums[name] for name in covered})
    try:
        return record.digest_of(given.record["config"], given.ledger, given.tables)
    except (ValueError, KeyError, csv.Error, RecursionError):  # in a part that was not compared
        return None


def _uncounted(answers: list[Answer]) -> list[Answer]:
    """The answers of a second copy of the data, whose tables must not be counted again."""
    return [answer for answer in answers if not isinstance(answer, Agrees)]
