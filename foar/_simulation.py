"""Seeded noise, and the power response measured from it. No formula of the theory is used."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from foar._arguments import Floats, count, finite, floats
from foar._filter import Filter

MAX_NOISE_VALUES = 2**30  # 8 GiB
MAX_MEMBERS = 10**9
MAX_RECORD_VALUES = 2**24  # length times the number of alphas
MAX_ENSEMBLE_VALUES = 2**40

# Members are worked in blocks that stay in the processor's cache. This is not a power of two,
# or the samples of the usual records would all fall on the same cache lines.
_BLOCK_VALUES = 36_000


def white_noise(members: int, length: int = 128, seed: int = 0, first_member: int = 0) -> Floats:
    """Records of independent noise, uniform on [-1, 1), of shape ``(members, length)``.

    A seed names one endless list of records, of which these start at ``first_member``. They
    are made from PCG64's raw integers, which are the same on every platform and NumPy version.
    """
    members, length = count("members", members), count("length", length, least=1)
    if members * length > MAX_NOISE_VALUES:
        raise ValueError(
            f"{members:,} members of length {length:,} exceed {MAX_NOISE_VALUES:,} values; "
            "draw them in parts with first_member"
        )
    return _draw(_generator(seed, first_member, length), members, length)


def _generator(seed: int, first_member: int, length: int) -> "np.random.PCG64":
    generator = np.random.PCG64(count("seed", seed))
    generator.advance(count("first_member", first_member) * length)
    return generator


def _draw(generator: "np.random.PCG64", members: int, length: int) -> Floats:
    bits = generator.random_raw((members, length))
    bits >>= np.uint64(11)
    noise: Floats = np.multiply(bits.view(np.int64), 2.0**-52)
    noise -= 1
    return noise


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Spectra of filtered noise, averaged over ``members`` records (memo §4).

    ``frequency`` and ``input_power``, the mean of ``|X|**2``, have ``length // 2 + 1`` values.
    ``output_power``, the mean of ``|Y|**2``, and the three estimates of the power response have
    a row of those for each alpha. Memo §4 can be read as using either of these two:

    mean_of_ratios
        The mean of ``|Y|**2 / |X|**2``. It has no limit as ``members`` grows.
    mean_of_amplitude_ratios
        The square of the mean of ``|Y| / |X|``. It tends to a limit, mostly above the power
        response, except at f = 0 and Nyquist, where it grows slowly. ``nan`` unless given.
    """

    members: int
    frequency: Floats
    input_power: Floats
    output_power: Floats
    mean_of_ratios: Floats
    mean_of_amplitude_ratios: Floats = field(default_factory=lambda: np.array(np.nan))

    @property
    def ratio_of_means(self) -> Floats:
        """``output_power / input_power``, which tends to ``Filter.finite_record_power``."""
        return self.output_power / self.input_power


def ensemble(
    alphas: ArrayLike,
    members: int,
    length: int = 128,
    initial: float = 0.0,
    seed: int = 0,
    first_member: int = 0,
    *,
    progress: Callable[[int], object] | None = None,
) -> Ensemble:
    """Filter the records of ``white_noise`` from ``y[0] = initial``, and average their spectra.

    There is no window and no detrending. Memory does not grow with ``members``. ``progress``
    is called after each block of members, with their number.

    >>> ensemble([0.6, 0.9], members=900).ratio_of_means.shape
    (2, 65)
    """
    given = np.atleast_1d(floats("alphas", alphas))
    if given.ndim != 1 or not given.size:
        raise ValueError(f"alphas must be one or more numbers, not shape {given.shape}")
    members, length = count("members", members, least=1), count("length", length, least=1)
    initial, rows = finite("initial", initial), len(given)
    for what, size, limit in [
        ("members", members, MAX_MEMBERS),
        ("length × alphas", length * rows, MAX_RECORD_VALUES),
        ("members × length × alphas", members * length * rows, MAX_ENSEMBLE_VALUES),
    ]:
        if size > limit:
            raise ValueError(f"{what} is {size:,}, above the limit of {limit:,}")
    alpha = np.array([Filter(a).alpha for a in given])

    generator = _generator(seed, first_member, length)
    block = max(_BLOCK_VALUES // length, min(60, MAX_RECORD_VALUES // 4 // (length * rows)), 1)
    bins = length // 2 + 1
    power, (ratio, amplitude) = np.zeros((bins, 1 + rows)), np.zeros((2, bins, rows))
    work = np.empty((length + 3 * bins, (1 + rows) * min(block, members)))
    for done in range(0, members, block):
        size = min(block, members - done)
        # One allocation serves every block. Each part is indexed by time or frequency, then by
        # the input and each alpha's output, then by member.
        space = work.ravel()[: len(work) * (1 + rows) * size].reshape(-1, 1 + rows, size)
        records, spectra = space[:length], space[-bins:]
        transforms = space[length:-bins].ravel().view(np.complex128).reshape(spectra.shape)
        records[:, 0] = _draw(generator, size, length).T
        _filter(records, alpha, initial)
        np.abs(np.fft.rfft(records, axis=0, out=transforms), out=spectra)
        reciprocal = 1 / spectra[:, 0]
        amplitude += np.einsum("fam,fm->fa", spectra[:, 1:], reciprocal)
        power += np.einsum("fam->fa", np.square(spectra, out=spectra))
        ratio += np.einsum("fam,fm->fa", spectra[:, 1:], np.square(reciprocal, out=reciprocal))
        if progress:
            progress(size)
    mean = power.T / members
    estimates = ratio.T / members, (amplitude.T / members) ** 2
    return Ensemble(members, np.arange(bins) / length, mean[0], mean[1:], *estimates)


def _filter(records: Floats, alpha: Floats, initial: float) -> None:
    """Fill in the outputs by equation (1): a sample at a time, all members and alphas at once."""
    length, _, members = records.shape
    np.einsum("km,a->kam", records[:, 0], 1 - alpha, out=records[:, 1:])
    keep = np.repeat(alpha, members)
    previous, kept = np.full_like(keep, initial), np.empty_like(keep)
    for y in records.reshape(length, -1)[:, members:]:
        y += np.multiply(keep, previous, kept)
        previous = y
