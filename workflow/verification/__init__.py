"""``foar verify``: reads a copy of the handbook, rebuilds it, and compares.

To see why a certificate says what it says, read in this order:

1. `answers`: what a part of a copy can answer.
2. `comparing`: which parts are asked. `tables`, `ledger`, `page`, `pdf` and `folder` answer.
3. `originals`: what the document is held against, which is the rebuild or a stored release.
4. `certificate`: how the outcome follows from the answers. `printing` puts it in words.

A build uses only `departure`, once its results are made.
"""

from pathlib import Path

#: Has a folder for each release but the early ones. `releases` says what they hold.
RELEASED = Path(__file__).parent / "released"
FACTS = "release.json"
