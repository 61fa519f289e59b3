"""Seeded noise, and the power response measured from it. No formula of the theory is used."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from foar._arguments import Floats, count, finite, floats
from foar._filter import Filter
from foar._windows import Window, check_window, hann

MAX_NOISE_VALUES = 2**30  # 8 GiB
MAX_MEMBERS = 10**9
MAX_RECORD_VALUES = 2**24  # length times the number of alphas
MAX_ENSEMBLE_VALUES = 2**40

# Members are worked in blocks that stay in the processor's cache. This is not a power of two,
# or the samples of the usual records would all fall on the same cache lines.
_BLOCK_VALUES = 36_000
# Python takes one turn of a loop for each sample of a block's records. So a block of long records
# has at least this many members to share that cost, as far as memory allows.
_LEAST_BLOCK_MEMBERS = 60
_MOST_BLOCK_OUTPUTS = MAX_RECORD_VALUES // 4  # 32 MiB


def white_noise(members: int, length: int = 128, seed: int = 0, first_member: int = 0) -> Floats:
    """Records of independent noise, uniform on [-1, 1), of shape ``(members, length)``.

    A seed names one endless list of records, of which these start at ``first_member``. They
    are made from PCG64's raw integers, which are the same on every platform and NumPy version.

    >>> white_noise(2, length=3).round(2)
    array([[ 0.27, -0.46, -0.92],
           [-0.97,  0.63,  0.83]])
    """
    members = count("members", members)
    length = count("length", length, least=1)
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
    # The top 53 of 64 random bits fit a float exactly. Scale them to [0, 2), and shift that down.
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

    >>> found = ensemble([0.9], members=900)
    >>> found.mean_of_ratios[0, :3].round(2)
    array([187.5 ,   0.93,   0.63])
    """

    members: int
    frequency: Floats
    input_power: Floats
    output_power: Floats
    mean_of_ratios: Floats
    mean_of_amplitude_ratios: Floats = field(default_factory=lambda: np.array(np.nan))

    @property
    def ratio_of_means(self) -> Floats:
        """``output_power / input_power``, which tends to ``Filter.finite_record_power``.

        >>> ensemble([0.9], members=900).ratio_of_means[0, :3].round(2)
        array([0.89, 0.76, 0.52])
        >>> Filter(0.9).finite_record_power()[:3].round(2)
        array([0.89, 0.76, 0.52])
        """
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
    window: Window = None,
) -> Ensemble:
    """Filter the records of ``white_noise`` from ``y[0] = initial``, and average their spectra.

    ``window="hann"`` multiplies input and output by a periodic Hann window, after filtering.
    There is no detrending. Memory does not grow with ``members``. ``progress`` is called after
    each block of members, with their number.

    >>> ensemble([0.6, 0.9], members=900).ratio_of_means.shape
    (2, 65)
    """
    given = np.atleast_1d(floats("alphas", alphas))
    if given.ndim != 1 or not given.size:
        raise ValueError(f"alphas must be one or more numbers, not shape {given.shape}")
    members = count("members", members, least=1)
    length = count("length", length, least=1)
    initial = finite("initial", initial)
    check_window(window, length)
    _check_size(members, length, alpha_count=len(given))
    alpha = np.array([Filter(value).alpha for value in given])  # Filter checks each

    generator = _generator(seed, first_member, length)
    block_members = min(_block_members(length, alpha_count=len(alpha)), members)
    frequencies = length // 2 + 1
    channels = 1 + len(alpha)  # the input, and then each alpha's output
    power_sum = np.zeros((frequencies, channels))
    power_ratio_sum = np.zeros((frequencies, len(alpha)))
    amplitude_ratio_sum = np.zeros((frequencies, len(alpha)))

    # One allocation serves every block, in three layers: the records, their transforms, whose
    # complex values take two floats each, and their spectra. Each layer is indexed by time or
    # frequency (f), then by channel (c) or alpha (a), and then by member (m).
    depth = length + 2 * frequencies + frequencies
    memory = np.empty(depth * channels * block_members)
    for members_done in range(0, members, block_members):
        size = min(block_members, members - members_done)
        layers = memory[: depth * channels * size].reshape(depth, channels, size)
        records = layers[:length]
        spectra = layers[-frequencies:]
        transforms = layers[length:-frequencies].ravel().view(np.complex128).reshape(spectra.shape)

        records[:, 0] = _draw(generator, size, length).T
        _filter(records, alpha, initial)
        if window:
            records *= hann(length)[:, None, None]
        np.fft.rfft(records, axis=0, out=transforms)

        amplitudes = np.abs(transforms, out=spectra)
        over_input_amplitude = 1 / amplitudes[:, 0]
        amplitude_ratio_sum += np.einsum("fam,fm->fa", amplitudes[:, 1:], over_input_amplitude)

        # The powers overwrite the amplitudes.
        powers = np.square(amplitudes, out=amplitudes)
        over_input_power = np.square(over_input_amplitude, out=over_input_amplitude)
        power_sum += np.einsum("fcm->fc", powers)
        power_ratio_sum += np.einsum("fam,fm->fa", powers[:, 1:], over_input_power)
        if progress:
            progress(size)

    mean_power = power_sum.T / members
    return Ensemble(
        members=members,
        frequency=np.arange(frequencies) / length,
        input_power=mean_power[0],
        output_power=mean_power[1:],
        mean_of_ratios=power_ratio_sum.T / members,
        mean_of_amplitude_ratios=(amplitude_ratio_sum.T / members) ** 2,
    )


def _check_size(members: int, length: int, *, alpha_count: int) -> None:
    for what, size, limit in [
        ("members", members, MAX_MEMBERS),
        ("length × alphas", length * alpha_count, MAX_RECORD_VALUES),
        ("members × length × alphas", members * length * alpha_count, MAX_ENSEMBLE_VALUES),
    ]:
        if size > limit:
            raise ValueError(f"{what} is {size:,}, above the limit of {limit:,}")


def _block_members(length: int, *, alpha_count: int) -> int:
    fit_the_cache = _BLOCK_VALUES // length
    fit_the_memory = _MOST_BLOCK_OUTPUTS // (length * alpha_count)
    return max(fit_the_cache, min(_LEAST_BLOCK_MEMBERS, fit_the_memory), 1)


def _filter(records: Floats, alpha: Floats, initial: float) -> None:
    """Fill in the outputs by equation (1): a sample at a time, all members and alphas at once.

    ``records[k, 0]`` holds the members' inputs at time k, and ``records[k, 1:]`` gets the outputs.
    """
    length, _, members = records.shape
    # First each output is (1 - alpha) x[k]. Then the loop adds alpha y[k-1].
    np.einsum("km,a->kam", records[:, 0], 1 - alpha, out=records[:, 1:])
    outputs = records.reshape(length, -1)[:, members:]
    keep = np.repeat(alpha, members)
    previous = np.full_like(keep, initial)
    kept = np.empty_like(keep)
    for y in outputs:
        y += np.multiply(keep, previous, kept)
        previous = y
