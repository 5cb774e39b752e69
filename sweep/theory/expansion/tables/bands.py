"""Making a band of the table.

With f_lm the field's complex coefficients, for m from −l to l, and d^l_mk Wigner's matrices,

    A_dk = Σ_m (−i)^(m−k) exp(i (m − k) Ω) Σ_l (R/a)^l g_ldk f_lm d^l_mk(inclination)

where g_ldk is the coefficient of e^d in the eccentricity function G_lk, times the harmonic's value on the equator. The
inner sum is compiled, with the band's rows in the lanes. The outer one is a Fourier transform.

Each column is prefiltered in that transform, so that the B-spline through the columns interpolates the terms and does
not smooth them (Unser, 1999, Splines: a perfect fit for signal and image processing).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.theory.expansion.tables.lookup import BEFORE, BLOCK, HIGHEST_POWER, TAPS, terms_up_to
from sweep.theory.expansion.wigner import INVERSE_ROOT, ROOT, legendre_on_equator, recursion_roots
from sweep.theory.jit.compiling import compiled
from sweep.theory.jit.lanes import LANES, lane_array, load, spread, store

_ROW_PHASE, _WIDEST_ROWS = 0.7, math.radians(0.5)  # between rows: radians of the shortest wave, and of inclination
_COLUMNS_A_WAVE, _FEWEST_COLUMNS = 4, 250
_LEFT_OUT, _SHARE_LEFT_OUT = 5e-7, 3e-5
"""Limits on a bound of the first power of e that is left out of a rate: per day, and as a share of the rate's own
bound. The true error is about a twentieth of it."""
_UNDERGROUND = 0.006  # of the radius: how far below the surface the table reaches, for the step that meets it
_NEGLIGIBLE = 1e-100  # a seed below this becomes 0, since subnormal numbers are slow


class Spectrum(NamedTuple):
    """What the tables of one field share, whatever their a."""

    row_step: float  # radians
    columns: int
    harmonics: np.ndarray  # f_lm, by [m + order, l]
    factors: np.ndarray  # g_ldk, by [term, l]
    seeds: np.ndarray  # by [m + order, k]: d^l_mk at its first degree, without its powers of sin and cos of i/2
    prefilter: np.ndarray  # by [column]: (−i)^(m−k), and what undoes the spline's smoothing and offset

    @property
    def bands(self) -> int:
        return int(math.pi / 2 / self.row_step + TAPS) // TAPS + 1


@lru_cache(maxsize=4)
def spectrum_of(model: Model) -> Spectrum:
    columns = fft.next_fast_len(max(_COLUMNS_A_WAVE * model.order + HIGHEST_POWER, _FEWEST_COLUMNS))
    multiple = fft.fftfreq(columns, 1 / columns)  # m − k
    shift = np.exp(-2j * np.pi * multiple * (1 / 4 + BEFORE / columns))
    m, k = np.ogrid[-model.order : model.order + 1, : HIGHEST_POWER + 1]
    seeds = np.sqrt(special.comb(abs(m - k) + abs(m + k), abs(m - k))) * (-1.0) ** np.maximum(m - k, 0)
    row_step = min(_ROW_PHASE / model.degree, _WIDEST_ROWS)
    prefilter = shift / np.sinc(multiple / columns) ** TAPS
    return Spectrum(row_step, columns, _complex_harmonics(model), _factors(model.degree), seeds, prefilter)


def _complex_harmonics(model: Model) -> np.ndarray:
    """With Condon and Shortley's sign, as Wigner's matrices take them."""
    negative = (model.c + 1j * model.s).T[1:] / np.sqrt(2)
    positive = negative.conj() * (-1.0) ** np.arange(1, model.order + 1)[:, None]
    return np.ascontiguousarray(np.vstack([negative[::-1], model.c[:, 0], positive]))


def _factors(degree: int) -> np.ndarray:
    """G_lk = (1 − e²)^(1/2 − l) Σ_t C(l − 1, k + 2t) C(k + 2t, t) (e/2)^(k+2t), multiplied out in powers of e²."""
    l, t = np.arange(2, degree + 1), np.arange(HIGHEST_POWER // 2 + 1)[:, None]
    of_eta = special.binom(l - 1.5 + t, t)  # by [t, l]
    factors = np.zeros((terms_up_to(HIGHEST_POWER), degree + 1))
    for k in range(min(HIGHEST_POWER, degree) + 1):
        moment = special.comb(l - 1, k + 2 * t) * special.comb(k + 2 * t, t) / 2.0 ** (k + 2 * t)
        on_equator = np.where((l - k) % 2, 0, legendre_on_equator(degree)[2:, k]) * (-1) ** k * (2 if k else 1)
        for j, d in enumerate(range(k, HIGHEST_POWER + 1, 2)):
            factors[terms_up_to(d - 1) + k // 2, 2:] = on_equator * (moment[: j + 1] * of_eta[j::-1]).sum(axis=0)
    return factors


def reaches_at(model: Model, a: float) -> np.ndarray:
    """By power: the highest e for which the terms up to that one are enough. It stops rising at the table's last.

    Degree l grows as (1 − e)^−(l+1) at most, and the series of that bounds each power.
    """
    l, power = np.arange(model.degree + 1), np.arange(1, HIGHEST_POWER + 2)
    mean_motion = math.sqrt(model.gm / a**3) * DAY
    sizes = mean_motion * np.sqrt((model.c**2 + model.s**2).sum(axis=1)) * (model.radius / a) ** l
    bounds = power * np.linalg.norm(
        special.binom(l + power[:, None], l) * sizes, axis=1
    )  # of the factor of e^(power−1)
    allowed = min(_LEFT_OUT, _SHARE_LEFT_OUT * bounds[0])
    reaches = np.maximum.accumulate((allowed / bounds[1:]) ** (1 / power[:-1]))
    for _ in range(5):  # The last power goes on while it is as small a share of the rates, which are large by then.
        whole = np.polynomial.polynomial.polyval(reaches[-1], bounds[:-1])
        reaches[-1] = max(reaches[-1], min((_SHARE_LEFT_OUT * whole / bounds[-1]) ** (1 / HIGHEST_POWER), 1))
    enough = min(int(np.searchsorted(reaches, 1 - (1 - _UNDERGROUND) * model.surface / a)), len(reaches) - 1)
    return np.r_[0, np.minimum(reaches, min(reaches[enough], 0.9))]


def fill_band(band: np.ndarray, spectrum: Spectrum, weights: np.ndarray, power: int, index: int) -> None:
    """`band` is complex, by [block, column, row, term of the block]. Its first columns come again at the end.

    `weights` are by degree: (R/a)^l, or l times that for the slopes in a.

    A_00 is by far the largest term, and single precision would not do for its slopes. But it is real, so its imaginary
    part is free to hold what rounding takes off.
    """
    order, degree = len(spectrum.harmonics) // 2, spectrum.harmonics.shape[1] - 1
    i = (index * TAPS + np.arange(TAPS) - BEFORE) * spectrum.row_step
    exponents = np.arange(order + power + 1)[:, None]
    half_angles = np.stack([np.sin(i / 2) ** exponents, np.cos(i / 2) ** exponents])
    half_angles[abs(half_angles) < _NEGLIGIBLE] = 0
    factors = spectrum.factors * weights
    band[...], largest = 0, np.zeros((spectrum.columns, TAPS), complex)
    work = lane_array(2 * degree + 4)
    _sum_degrees(band, largest, spectrum, factors, power, np.cos(i), half_angles, recursion_roots(degree), work)
    waves = band[:, : spectrum.columns]
    if not np.may_share_memory(waves, values := fft.ifft(waves, axis=1, norm="forward", overwrite_x=True)):
        waves[...] = values
    exact = fft.ifft(largest, axis=0, norm="forward").real
    waves[0, ..., 0] = exact + 1j * (exact - exact.astype(np.float32))
    band[:, spectrum.columns :] = band[:, : TAPS - 1]


@compiled
def _sum_degrees(
    band: np.ndarray,
    largest: np.ndarray,
    spectrum: Spectrum,
    factors: np.ndarray,
    power: int,
    cosines: np.ndarray,
    half_angles: np.ndarray,
    roots: np.ndarray,
    work: np.ndarray,
) -> None:
    """Put each term's wave m − k in that column of the band, and A_00's in `largest` too.

    The recursion in l is that of wigner.py.
    """
    order, degree = len(spectrum.harmonics) // 2, spectrum.harmonics.shape[1] - 1
    cos_i, result = load(cosines, 0), 2 * degree + 2
    for wave in range(-order - power, order + 1):
        column = wave % spectrum.columns
        for k in range(max(-order - wave, 0), min(power, degree, order - wave) + 1):
            m = wave + k
            first = max(abs(m), k)

            # f_lm d^l_mk, as pairs of rows of `work`.
            old = spread(0.0)
            new = spectrum.seeds[m + order, k] * load(half_angles[0], abs(m - k)) * load(half_angles[1], abs(m + k))
            for l in range(first, degree + 1):
                if l > first:
                    inverse = roots[INVERSE_ROOT, l, abs(m)] * roots[INVERSE_ROOT, l, k]
                    lower = inverse / max(l - 1, 1)
                    back = l * roots[ROOT, l - 1, abs(m)] * roots[ROOT, l - 1, k] * lower
                    old, new = new, ((2 * l - 1) * l * inverse * cos_i - (2 * l - 1) * m * k * lower) * new - back * old
                store(work, 2 * l, spectrum.harmonics[m + order, l].real * new)
                store(work, 2 * l + 1, spectrum.harmonics[m + order, l].imag * new)

            for d in range(k, power + 1, 2):
                term = terms_up_to(d - 1) + k // 2
                real = imaginary = spread(0.0)
                for l in range(first + (first + k) % 2, degree + 1, 2):  # the others are zero on the equator
                    real += factors[term, l] * load(work, 2 * l)
                    imaginary += factors[term, l] * load(work, 2 * l + 1)
                store(work, result, real)
                store(work, result + 1, imaginary)
                rows = band[term // BLOCK, column, :, term % BLOCK]
                for row in range(LANES):
                    rows[row] = value = spectrum.prefilter[column] * complex(work[result, row], work[result + 1, row])
                    if term == 0:
                        largest[column, row] = value
