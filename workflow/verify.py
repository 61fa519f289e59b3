"""The work of ``foar verify``, which runs ``python verify.py REQUEST`` in a scratch folder.

The request is JSON. So is the answer or the error, which is the last line of the output.
"""

import json
import sys
from pathlib import Path
from typing import Any


def verify(path: str, name: str, megabytes: float, minutes: float, cores: int) -> dict[str, Any]:
    from machinery import BuildError, explain  # first: a checkout then uses its own library

    # isort: split
    from verification import certificate, comparing, printing, reading, rebuilding

    try:
        given = reading.read(Path(path), megabytes)
        config = rebuilding.checked(given.record["config"], minutes)
        if given.pdf:
            given.pdf.pages()  # now, so that a file past the limits is refused without a rebuild
        rebuilding.tell("rebuilding from the recorded settings")
        rebuilt = rebuilding.rebuild(config, Path.cwd() / "rebuild", cores)
        rebuilding.tell("comparing")
        answers = comparing.compare(given, rebuilt)
    except rebuilding.RebuildError as error:
        return {"error": explain(error), "log": error.log}
    except (BuildError, OSError) as error:
        return {"error": explain(error)}
    issued = certificate.certificate(name, given, rebuilt, answers)
    return {"certificate": issued, "lines": printing.lines(issued)}


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parent))
    request = json.loads(sys.argv[1])
    print("answer:", json.dumps(verify(**request)))
