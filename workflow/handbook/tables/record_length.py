"""The bias of a finite record against its length, at f = 0 and at Nyquist."""

import numpy as np

import foar
from handbook import memo
from handbook.laws import Laws
from handbook.tables import Table
from machinery.job import Job

ALPHAS, MEMBERS, LENGTHS = (0.6, 0.9, 0.98), 1000, [2**i for i in range(4, 13)]


def run(job: Job) -> None:
    parts, real = [], [0, -1]  # the two frequencies at which a transform is real
    for i, length in enumerate(LENGTHS):
        for initial in (0.0, 1.0):
            # Places in the noise are counted in the longest records, so that none overlap.
            first = (memo.FIRST_MEMBER["length"] + i * MEMBERS) * LENGTHS[-1] // length
            e = foar.ensemble(ALPHAS, MEMBERS, length, initial, job.config["seed"], first)
            for j, f in enumerate(map(foar.Filter, ALPHAS)):
                power = f.power_response(e.frequency)
                rows = Table.of(
                    alpha=f.alpha,
                    initial=initial,
                    length=length,
                    e_folding_times=length / f.e_folding_time,
                    members=MEMBERS,
                    frequency=e.frequency[real],
                    theory=power[real],
                    finite_record=f.finite_record_power(length, initial)[real],
                    ratio_of_means=e.ratio_of_means[j, real],
                    # Each reading of the memo over the formula: its median over all frequencies.
                    typical=np.median(e.mean_of_ratios[j] / power),
                    typical_amplitude=np.median(e.mean_of_amplitude_ratios[j] / power),
                    standard_error=Laws(f.alpha, length, initial, [0, length // 2]).spread(MEMBERS),
                )
                parts.append(rows)
    Table.stacked(parts).write("record_length")
