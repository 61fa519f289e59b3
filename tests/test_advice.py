"""What the chapters say of other software, their rules of thumb, and the card."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import foar
from handbook import claims
from handbook.equations import printed
from handbook.equations.reading import read
from handbook.equations.values import value
from handbook.report.card import card
from machinery import ROOT, BuildError

TEX = {formula.name: formula.tex for formula in printed.formulas()}
X = foar.white_noise(1, 50)[0]


@pytest.mark.parametrize(
    ("name", "option"),
    [("from-span", "span"), ("from-com", "com"), ("from-half-life", "halflife")],
)
def test_table_b_is_true_of_pandas(name, option):
    f = foar.Filter.from_weight(value(read(TEX[name])[0].sides[0], {option: 7.0}.get))
    plain, default = (pd.Series(X).ewm(**{option: 7}, **o).mean() for o in ({"adjust": False}, {}))
    np.testing.assert_allclose(plain, f.apply(X), atol=1e-13)
    np.testing.assert_allclose(default, f.apply(X, "unbiased"), atol=1e-13)
    assert np.abs(default - plain).max() > 0.01


def test_each_rule_of_thumb_links_to_a_claim():
    cells = json.loads((ROOT / "notebooks/09-in-practice.ipynb").read_bytes())["cells"]
    text = "\n".join("".join(cell["source"]) for cell in cells)
    rules = re.findall(r"^\d+\. .*", text, re.MULTILINE)
    assert len(rules) >= 5
    for rule in rules:
        assert set(re.findall(r"#claim-([\w-]+)", rule)) & set(claims.claims()), rule


def test_the_card_takes_its_tex_from_the_chapters():
    html = card({"Group": [("Power", "#frequency-response", "power-response", "§2.7")]})
    assert f'alttext="{TEX["power-response"]}"' in html
    assert '<a href="#equation-power-response">(9)</a> <span>§2.7</span>' in html
    with pytest.raises(BuildError, match="the card lists absent"):
        card({"Group": [("Power", "#frequency-response", "absent", None)]})
