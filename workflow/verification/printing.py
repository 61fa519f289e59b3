"""A certificate as a few lines for a review. They say nothing that its JSON does not."""

from machinery import Config
from verification import departure

_MOST_NAMES = 3  # in one line of what was not compared
_LABEL_WIDTH = 20
_AGREEING = {
    "tables": "{tables} tables ({values:,} values)",
    "verdicts": "{verdicts} verdicts",
    "page": "the page's text",
    "pages": "{pages} pages of the PDF",
    "figures": "{figures} SVG figures",
    "files": "{files} other file(s)",
    "checksums": "{checksums} checksums",
}


def lines(certificate: Config) -> list[str]:
    rows = {
        "Checked": [_checked(certificate)],
        "Settings": [_settings(certificate["settings"])],
        "Author's own text": _authors_text(certificate["authors_text"]),
        "Results digest": [_digest(certificate)],
        "Agree": [_agreeing(certificate["agreeing"])],
        "Differ": _differences(certificate),
        "Verdicts changed": [
            "{claim}: {recorded}, now {now}. {reason}".format(**verdict)
            for verdict in certificate["changed_verdicts"]
        ],
        "What to do": _advice(certificate),
        "Largest difference": [_largest(certificate["largest_difference"])],
        "Tolerance": [_tolerance(certificate["tolerance"])],
        "Not compared": _not_compared(certificate, unconfirmed=True) or ["nothing"],
        "To complete it": certificate["to_complete"] if certificate["agrees"] else [],
        "Set aside": _not_compared(certificate, unconfirmed=False),
        "Rebuilt with": [_machine(certificate)],
        "Changed sources": _changed_sources(certificate),
    }
    printed = [f"foar verify: {_outcome(certificate)}"]
    for label, texts in rows.items():
        for index, text in enumerate(texts):
            margin = label if index == 0 else ""
            printed.append(margin.ljust(_LABEL_WIDTH) + text)
    return printed


def _outcome(certificate: Config) -> str:
    """The first line, which is all that many will read."""
    if certificate["complete"]:
        return "the results AGREE with a rebuild"
    if not certificate["data_agree"]:
        return "the results DIFFER from a rebuild, in the data themselves"
    if certificate["differences"]:
        reservation = "the document DIFFERS from the one that was built"
    elif certificate["changed_verdicts"]:
        reservation = f"verdicts have CHANGED since {certificate['written_by']}"
    else:
        reservation = "part of the document was NOT COMPARED"
    return f"the data agree with a rebuild, but {reservation}"


def _checked(certificate: Config) -> str:
    checksum = f"SHA-256 {certificate['sha256'][:16]}"
    if certificate["kind"] == "folder":
        checksum = f"its manifest's {checksum}"
    return f"{certificate['path']}, written by foar {certificate['written_by']}; {checksum}"


def _settings(config: Config) -> str:
    members = config["members"]
    study = config["convergence"]
    sheets = len(config["filters"])
    return (
        f"seed {config['seed']}; {config['record_length']} samples; ensembles of "
        f"{members['large']}, {members['medium']} and {members['small']}; {study['repeats']} "
        f"repeats up to {study['largest']}; {sheets} data sheet{'' if sheets == 1 else 's'}"
    )


def _authors_text(names: list[str]) -> list[str]:
    return [f"a data sheet's name, which nothing checks: “{name}”" for name in names]


def _digest(certificate: Config) -> str:
    stated = certificate["digest"]["stated"]
    rebuilt = certificate["digest"]["rebuilt"]
    if stated == rebuilt and certificate["differences"]:
        return f"{stated[:12]}, as stated and as rebuilt"
    if stated == rebuilt:
        return f"{stated[:12]}, the same as rebuilt"
    both = f"{stated[:12]} as stated, {rebuilt[:12]} as rebuilt"
    if certificate["written_by"] != certificate["rebuilt_with"]["foar"]:
        return f"{both}; each version has its own"
    if "results" in certificate["sources_changed"]:
        return f"{both}, from changed sources"
    if certificate["data_agree"] and not certificate["sources_changed"]:
        return f"{both}; a value lies on a rounding edge"
    return both


def _agreeing(counts: dict[str, int]) -> str:
    phrases = [phrase.format(**counts) for kind, phrase in _AGREEING.items() if counts[kind]]
    return ", ".join(phrases) or "nothing"


def _differences(certificate: Config) -> list[str]:
    listed = ["{where}: {what}".format(**difference) for difference in certificate["differences"]]
    unlisted = certificate["difference_count"] - len(listed)
    return [*listed, f"and {unlisted:,} more"] if unlisted else listed


def _advice(certificate: Config) -> list[str]:
    if certificate["data_agree"] and certificate["differences"]:
        thing = "folder" if certificate["kind"] == "folder" else "file"
        return [f"this is not the {thing} as built; ask for the original"]
    return []


def _largest(deviation: Config) -> str:
    return "{size:.2g}, in {where}".format(**deviation) if deviation["where"] else "0"


def _tolerance(bounds: dict[str, float]) -> str:
    return (
        f"{bounds['tables']:g} relative in tables, {bounds['ledger']:g} in the ledger, "
        f"or {bounds['absolute']:g} absolute"
    )


def _not_compared(certificate: Config, *, unconfirmed: bool) -> list[str]:
    printed = []
    for part in certificate["not_compared"]:
        if part["unconfirmed"] != unconfirmed:
            continue
        line = part["what"]
        if part["where"]:
            line += ": " + "; ".join(part["where"][:_MOST_NAMES])
        if len(part["where"]) > _MOST_NAMES:
            line += f" and {len(part['where']) - _MOST_NAMES} more"
        printed.append(line)
    return printed


def _machine(certificate: Config) -> str:
    versions = "foar {foar}, Python {python}, NumPy {numpy}, SciPy {scipy}"
    return f"{versions.format(**certificate['rebuilt_with'])}, on {certificate['platform']}"


def _changed_sources(certificate: Config) -> list[str]:
    parts = certificate["sources_changed"]
    if not parts:
        return []
    fault, mend = departure.explained(certificate["rebuilt_with"]["foar"], parts)
    return [fault, "so the rebuild stood only for the data, and not for the document", mend]
