"""What the chapters say of other software, their rules of thumb, and the card."""

import json
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import foar
from handbook import claims, files
from handbook.equations import printed
from handbook.equations.evaluation import evaluate
from handbook.equations.parsing import parse
from handbook.report.book import Book
from machinery import ROOT, BuildError, settings

TEX = {formula.name: formula.tex for formula in printed.formulas()}
X = foar.white_noise(1, 50)[0]


@pytest.mark.parametrize(
    ("name", "option"),
    [("from-span", "span"), ("from-com", "com"), ("from-half-life", "halflife")],
)
def test_table_b_is_true_of_pandas(name, option):
    f = foar.Filter.from_weight(evaluate(parse(TEX[name])[0].sides[0], {option: 7.0}.get))
    plain, default = (pd.Series(X).ewm(**{option: 7}, **o).mean() for o in ({"adjust": False}, {}))
    np.testing.assert_allclose(plain, f.apply(X), atol=1e-13)
    np.testing.assert_allclose(default, f.apply(X, "unbiased"), atol=1e-13)
    assert np.abs(default - plain).max() > 0.01


@pytest.mark.parametrize("adjust", [False, True])
def test_across_a_gap_pandas_is_not_equation_16b(adjust):
    x = [0, *[np.nan] * 9, 1]
    theirs = pd.Series(x).ewm(alpha=0.1, adjust=adjust).mean().iloc[-1]
    assert theirs == pytest.approx(1 / (1 + 0.9**10) if adjust else 0.1 / (0.1 + 0.9**10))
    assert abs(foar.Filter(0.9).apply(x)[-1] - theirs) > 0.05


def test_table_i_leads_to_sections_and_counts_each_claim_of_the_memo(built, page):
    table = re.search(r'id="table-memo".*?</table>', page, re.DOTALL)[0]
    rows = dict(re.findall(r"<tr><td>(.*?)</td>(.*?)</tr>", table))
    listed = set(re.findall(r'data-anchor="([\w-]+)"', table))
    assert listed and listed <= set(re.findall(r' id="([\w-]+)"', page))
    counted, ledger = Counter(), json.loads((built / files.CLAIMS).read_bytes())["claims"]
    for cells in rows.values():
        counted.update({v: int(n) for n, v in re.findall(r">(\d+) (\w+)</a>", cells)})
    assert counted == Counter(c["verdict"] for c in ledger if c["source"].startswith("memo"))


def test_each_rule_of_thumb_links_to_a_claim():
    cells = json.loads((ROOT / "notebooks/02-card.ipynb").read_bytes())["cells"]
    text = "\n".join("".join(cell["source"]) for cell in cells)
    rules = re.findall(r"^\d+\. .*", text, re.MULTILINE)
    assert len(rules) >= 5
    for rule in rules:
        assert set(re.findall(r"#claim-([\w-]+)", rule)) & set(claims.claims()), rule


def test_the_card_takes_its_tex_from_the_chapters(built):
    card = Book(built, settings.load({}), "").card
    html = card({"Group": [("Power", "#frequency-response", "power-response", "§2.7")]}).data
    assert f'alttext="{TEX["power-response"]}"' in html
    assert '<a href="#equation-power-response">(9)</a></span> <span>§2.7</span>' in html
    with pytest.raises(BuildError, match="the card lists absent"):
        card({"Group": [("Power", "#frequency-response", "absent", None)]})
