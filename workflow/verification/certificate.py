"""The outcome of a comparison, as data and as a few lines for a review."""

import platform
from typing import Any

from handbook.report import precision
from machinery import Config
from verification.findings import Findings, tolerance
from verification.reading import Results

_PER_PLACE, _LISTED, _NAMED = 5, 30, 3  # differences in one place and in all; names in a line
_KINDS = {
    "tables": "{tables} tables ({values:,} values)",
    "verdicts": "{verdicts} verdicts",
    "page": "the page's text",
    "pages": "{pages} pages of the PDF",
    "figures": "{figures} SVG figures",
    "files": "{files} other file(s)",
    "checksums": "{checksums} checksums",
}


def certificate(name: str, given: Results, rebuilt: Results, found: Findings) -> Config:
    versions = rebuilt.record["versions"]
    differences = [
        {"where": where, "what": what}
        for where, listed in found.differences.items()
        for what in listed[:_PER_PLACE]
    ]
    return {
        "format": 1,
        "agrees": not found.differences and not found.verdicts,
        "path": name,
        "kind": given.kind,
        "sha256": given.sha256,
        "written_by": given.version,
        "settings": rebuilt.record["config"],
        "digest": {"stated": given.digest, "rebuilt": rebuilt.digest},
        "agreeing": {kind: found.agreeing[kind] for kind in ("values", *_KINDS)},
        "tolerance": {
            "tables": tolerance(precision.TABLE_DIGITS, given.kind == "pdf"),
            "ledger": tolerance(precision.LEDGER_DIGITS, given.kind == "pdf"),
            "absolute": precision.SMALLEST,
        },
        "largest_difference": {"size": found.largest[0], "where": found.largest[1] or None},
        "difference_count": sum(map(len, found.differences.values())),
        "differences": differences[:_LISTED],
        "changed_verdicts": list(found.verdicts.values()),
        "not_compared": [{"what": k, "where": v} for k, v in found.not_compared.items()],
        "rebuilt_with": {key: versions[key] for key in ("foar", "python", "numpy", "scipy")},
        "platform": f"{platform.system()} {platform.machine()}",
    }


def lines(c: Config) -> list[str]:
    """All of a certificate, but for long lists of names."""
    hashed = "its manifest's " if c["kind"] == "folder" else ""
    agreeing = [text.format(**c["agreeing"]) for k, text in _KINDS.items() if c["agreeing"][k]]
    differences = [f"{d['where']}: {d['what']}" for d in c["differences"]]
    if more := c["difference_count"] - len(differences):
        differences.append(f"and {more:,} more")
    largest = "{size:.2g}, in {where}" if c["largest_difference"]["where"] else "0"
    rows = {
        "Checked": [
            f"{c['path']}, written by foar {c['written_by']}; {hashed}SHA-256 {c['sha256'][:16]}"
        ],
        "Settings": [_settings(c["settings"])],
        "Results digest": [_digest(c)],
        "Agree": [", ".join(agreeing) or "nothing"],
        "Differ": differences,
        "Verdicts changed": [
            "{claim}: {recorded}, now {now}. {reason}".format(**v) for v in c["changed_verdicts"]
        ],
        "Largest difference": [largest.format(**c["largest_difference"])],
        "Tolerance": [
            "{tables:g} relative in tables, {ledger:g} in the ledger, or {absolute:g} "
            "absolute".format(**c["tolerance"])
        ],
        "Not compared": [_skipped(**item) for item in c["not_compared"]] or ["nothing"],
        "Rebuilt with": [
            "foar {foar}, Python {python}, NumPy {numpy}, SciPy {scipy}, on ".format(
                **c["rebuilt_with"]
            )
            + c["platform"]
        ],
    }
    body = [
        f"{'' if i else label:20}{text}"
        for label, texts in rows.items()
        for i, text in enumerate(texts)
    ]
    return [f"foar verify: {_outcome(c)}", *body]


def _outcome(c: Config) -> str:
    if c["agrees"]:
        return "the results AGREE with a rebuild"
    if c["differences"]:
        return "the results DIFFER from a rebuild"
    return f"the data agree with a rebuild, but verdicts have CHANGED since {c['written_by']}"


def _settings(config: dict[str, Any]) -> str:
    members, study = config["members"], config["convergence"]
    return (
        f"seed {config['seed']}; {config['record_length']} samples; ensembles of "
        f"{members['large']}, {members['medium']} and {members['small']}; {study['repeats']} "
        f"repeats up to {study['largest']}; {len(config['filters'])} data sheets"
    )


def _digest(c: Config) -> str:
    stated, rebuilt = (c["digest"][key][:12] for key in ("stated", "rebuilt"))
    if c["digest"]["stated"] == c["digest"]["rebuilt"]:
        return f"{stated}, {'as stated and' if c['differences'] else 'the same'} as rebuilt"
    both = f"{stated} as stated, {rebuilt} as rebuilt"
    if c["written_by"] != c["rebuilt_with"]["foar"]:
        return f"{both}; each version has its own"
    return f"{both}; a value lies on a rounding edge" if c["agrees"] else both


def _skipped(what: str, where: list[str]) -> str:
    more = f" and {len(where) - _NAMED} more" if len(where) > _NAMED else ""
    return f"{what}: {'; '.join(where[:_NAMED])}{more}" if where else what
