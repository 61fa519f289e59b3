"""Edits of a page or a folder, and what a certificate must say of each outcome."""

import base64
import json
import lzma
import re
import sys
from urllib.parse import quote, unquote

from project import ROOT, load, published

from handbook import files
from handbook.report import record, sections
from verification import reading

SAMPLES = ROOT / "tests/samples"
VERIFY = [sys.executable, "-m", "foar", "verify"]
ENDORSEMENT = "the results AGREE with a rebuild"


def sample_page(version):
    return lzma.decompress((SAMPLES / version / "handbook.html.xz").read_bytes()).decode()


def with_record(page, change):
    start = page.index(record.OPENING) + len(record.OPENING)
    end = page.index("</script>", start)
    stated = json.loads(page[start:end])
    change(stated)
    return page[:start] + json.dumps(stated).replace("<", r"\u003c") + page[end:]


def resealed(page):
    """The page with checksums that hide its edits, so that only the rebuild can show them."""
    given = reading.page(page.encode(), "page")
    checksums = {
        kind: {name: sections.checksum(text) for name, text in texts.items()}
        for kind, texts in (("places", sections.cut(given.source)), ("tables", given.tables))
    }
    return with_record(page, lambda stated: stated.update(checksums=checksums))


def change_manifest(folder, change):
    manifest = load(folder / files.MANIFEST)
    change(manifest)
    (folder / files.MANIFEST).write_text(json.dumps(manifest))


def reseal(folder):
    now = published(folder)
    change_manifest(
        folder, lambda m: m.update(outputs={k: now[k] for k in m["outputs"] if k in now})
    )


def after(page, anchor, pattern, new):
    """The page with the first match after an anchor replaced."""
    start = page.index(f'id="{anchor}"')
    rest, count = re.subn(pattern, new, page[start:], count=1)
    assert count and rest != page[start:]
    return page[:start] + rest


def embedded(page, anchor, media, old, new):
    def changed(match):
        if "base64" not in match[1]:
            return match[1] + quote(unquote(match[2]).replace(old, new, 1), safe=",+")
        content = base64.b64decode(match[2]).replace(old.encode(), new.encode(), 1)
        return match[1] + base64.b64encode(content).decode()

    return after(page, anchor, rf'(data:{re.escape(media)}(?:;base64)?,)([^"]*)', changed)


def refute(ledger, id):
    next(claim for claim in ledger["claims"] if claim["id"] == id)["verdict"] = "refuted"


def places_of(found):
    assert "DIFFER" in first_line(found), found["text"]
    assert not found["agrees"]
    assert not found["complete"]
    return {difference["where"] for difference in found["differences"]}


def first_line(found):
    return found["text"].splitlines()[0]


def assert_complete(found):
    assert first_line(found) == f"foar verify: {ENDORSEMENT}", found["text"]
    assert found["agrees"]
    assert found["complete"]


def assert_partial(found, *, remedy):
    """The data agree, and the certificate names the gap and a way to close it."""
    assert re.search("data agree.*NOT COMPARED", first_line(found)), found["text"]
    assert ENDORSEMENT not in found["text"]
    assert found["agrees"]
    assert not found["complete"]
    assert any(part["unconfirmed"] for part in found["not_compared"])
    assert re.search(f"To complete it .*{remedy}", found["text"], re.DOTALL), found["text"]


def assert_only_the_document_differs(found):
    assert re.search("data agree.*document DIFFERS", first_line(found)), found["text"]
    assert "as built; ask for the original" in found["text"]
    assert found["data_agree"]
    assert not found["agrees"]
