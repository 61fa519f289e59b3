"""The convergence study's simulations, dealt out to jobs.

The study is cut into pieces that do not depend on the number of shards. Each piece's sums are
kept apart and added in a fixed order later, so any number of shards gives the same bytes.
"""

import io
from typing import NamedTuple

import numpy as np

import foar
from handbook import files, memo
from handbook.memo import ALPHA
from machinery import Config, store
from machinery.job import Job, progress

PIECE = 100_000
_SMALL = {4: 400, 99: 400, 900: 200, 10_000: 60}  # members: ensembles


class Piece(NamedTuple):
    members: int  # in the ensemble that it is part of
    repeat: int
    first_member: int
    size: int


def pieces(config: Config) -> list[Piece]:
    study, found = config["convergence"], []
    large = {10**e: study["repeats"] for e in range(5, 9) if 10**e <= study["largest"]}
    for i, (members, repeats) in enumerate((_SMALL | large).items()):
        start = memo.FIRST_MEMBER["convergence"] + i * 10**11
        found += [
            Piece(members, repeat, start + repeat * members + done, min(PIECE, members - done))
            for repeat in range(repeats)
            for done in range(0, members, PIECE)
        ]
    return found


def run(job: Job) -> None:
    config, shards = job.config, job.config["convergence"]["shards"]
    index = [files.shard(i, shards) for i in range(shards)].index(job.outputs[0])
    mine, sums = pieces(config)[index::shards], []
    length, seed = config["record_length"], config["seed"]
    count = progress(f"shard {index + 1} of {shards}", sum(piece.size for piece in mine))
    for piece in mine:
        e = foar.ensemble(ALPHA, piece.size, length, 0.0, seed, piece.first_member, progress=count)
        amplitude = np.sqrt(e.mean_of_amplitude_ratios[0])  # a mean, so that pieces add
        sums.append([e.input_power, e.output_power[0], e.mean_of_ratios[0], amplitude])
    file = io.BytesIO()
    np.save(file, np.array(sums))
    store.write(job.outputs[0], file.getvalue())
