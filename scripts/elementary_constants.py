#!/usr/bin/env python3
"""Writes the tables and coefficients of the elementary functions. With --check, it only compares.

It also proves the facts about them that the error bounds in include/enclos/interval/elementary quote.
Constants have 500 digits, and polynomials are handled in exact fractions.
"""
import decimal
import math
import struct
import sys
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

decimal.getcontext().prec = 500
FOLDER = Path(__file__).resolve().parent.parent / "include/enclos/interval/elementary"
TWO = Fraction(2)
TAYLOR_TERMS = 60


def require(holds: bool, fact: str) -> None:
    if not holds:
        sys.exit(f"elementary_constants: it is not true that {fact}")


def to_decimal(x: Fraction) -> Decimal:
    return Decimal(x.numerator) / x.denominator


def summed(term: Decimal, ratio: Callable[[int], Decimal]) -> Fraction:
    total, k = term, 0
    while abs(term) > Decimal("1e-495"):
        k += 1
        term *= ratio(k)
        total += term
    return Fraction(total)


def atan(x: Fraction) -> Fraction:
    t = to_decimal(x)
    for _ in range(3):
        t /= 1 + (1 + t * t).sqrt()
    return 8 * summed(t, lambda k: -t * t * (2 * k - 1) / (2 * k + 1))


def sin(x: Fraction) -> Fraction:
    t = to_decimal(x)
    return summed(t, lambda k: -t * t / (2 * k * (2 * k + 1)))


def log(x: Fraction) -> Fraction:
    return Fraction(to_decimal(x).ln())


PI = 4 * atan(Fraction(1))
LOG_TWO = log(TWO)


def parts(x: Fraction, *places: int) -> list[float]:
    """x as a sum of doubles. Each but the last is a multiple of 2^-place."""
    result = []
    for place in places:
        part = round(x * 2**place) / TWO**place
        require(float(part) == part, "a leading part is a double")
        result.append(float(part))
        x -= part
    return [*result, float(x) if abs(x) > TWO**-1000 else 0.0]


def literal(x: float) -> str:
    digits, exponent = x.hex().split("p")
    return "0.0" if x == 0 else f"{digits.rstrip('0').rstrip('.')}p{int(exponent)}"


def wrapped(items: Iterable[str]) -> str:
    lines = [""]
    for item in items:
        if len(lines[-1]) + len(item) > 95:
            lines.append("")
        lines[-1] += f" {item},"
    return "".join(f"   {line}\n" for line in lines)


def array(comment: str, name: str, values: list[float]) -> str:
    items = wrapped(map(literal, values))
    return f"/// {comment}\ninline constexpr std::array<double, {len(values)}> {name}{{\n{items}}};\n"


def table(comment: str, name: str, rows: list[list[float]]) -> str:
    items = wrapped("{" + ", ".join(map(literal, row)) + "}" for row in rows)
    return f"/// {comment}\ninline constexpr Table<{len(rows)}, {len(rows[0])}> {name}{{{{\n{items}}}}};\n"


def scalar(name: str, value: Fraction) -> str:
    return f"inline constexpr double {name} = {literal(float(value))};\n"


def chebyshev_polynomials(lo: Fraction, hi: Fraction) -> list[list[Fraction]]:
    """Those that stay within [-1, 1] on [lo, hi], lowest power first."""
    offset, slope = -(hi + lo) / (hi - lo), 2 / (hi - lo)
    found = [[Fraction(1)], [offset, slope]]
    while len(found) < TAYLOR_TERMS:
        before, last = found[-2:]
        zero = [Fraction(0)]
        columns = zip(last + zero, zero + last, before + zero + zero)
        found.append([2 * (offset * a + slope * b) - c for a, b, c in columns])
    return found


def economised(taylor: Callable[[int], Fraction], lo: Fraction, hi: Fraction, count: int) -> tuple[list[float], Fraction]:
    """Cancels the high powers of a series with Chebyshev polynomials. Gives a bound on the error too.

    No coefficient of the series may exceed 1, which bounds the terms that are never looked at.
    """
    reach = max(-lo, hi)
    terms = [taylor(k) for k in range(TAYLOR_TERMS)]
    error = reach**TAYLOR_TERMS / (1 - reach)
    for chebyshev in reversed(chebyshev_polynomials(lo, hi)[count:]):
        weight = terms[-1] / chebyshev[-1]
        terms = [a - weight * b for a, b in zip(terms[:-1], chebyshev)]
        error += abs(weight)
    rounded = [float(term) for term in terms]
    return rounded, error + sum(abs(term - Fraction(near)) * reach**k for k, (term, near) in enumerate(zip(terms, rounded)))


def fit(name: str, formula: str, taylor: Callable[[int], Fraction], span: tuple[str, str], count: int, bits: int) -> str:
    coefficients, error = economised(taylor, Fraction(span[0]), Fraction(span[1]), count)
    require(error <= TWO**-bits, f"{name} errs by at most 2^-{bits}; it errs by 2^{math.log2(error):.1f}")
    return array(f"{formula} in [{span[0]}, {span[1]}], within 2^-{bits}.", name, coefficients)


def asin_term(n: int) -> Fraction:
    """The coefficient of x^(2n + 1)."""
    return Fraction(math.comb(2 * n, n), 4**n * (2 * n + 1))


def tanh_terms() -> list[Fraction]:
    """The coefficients of the odd powers, from tanh' = 1 - tanh^2."""
    terms = [Fraction(1)]
    for n in range(1, TAYLOR_TERMS + 1):
        terms.append(-sum((a * b for a, b in zip(terms, reversed(terms))), Fraction(0)) / (2 * n + 1))
    return terms


def coefficients() -> list[str]:
    def odd(name: str, term: Callable[[int], Fraction], reach: str, count: int, bits: int) -> str:
        return fit(f"{name}_series", f"({name} x - x) / x^3 for x^2", lambda k: term(k + 1), ("0", reach), count, bits)

    near_one = ("-0.006", "0.006")
    return [
        fit("exp_series", "(exp r - 1 - r) / r^2 for r", lambda k: Fraction(1, math.factorial(k + 2)), ("-0.00277", "0.00277"), 4, 46),
        fit("log_series", "(log(1 + r) - r) / r^2 for r", lambda k: Fraction((-1) ** (k + 1), k + 2), near_one, 6, 51),
        fit("fine_log_series", "(log(1 + r) - r + r^2 / 2) / r^3 for r", lambda k: Fraction((-1) ** k, k + 3), near_one, 6, 52),
        fit("cos_series", "(cos x - 1) / x^2 for x^2", lambda k: Fraction((-1) ** (k + 1), math.factorial(2 * k + 2)), ("0", "0.00061"), 3, 52),
        odd("sin", lambda n: Fraction((-1) ** n, math.factorial(2 * n + 1)), "0.00061", 3, 52),
        odd("atan", lambda n: Fraction((-1) ** n, 2 * n + 1), "0.000062", 3, 50),
        odd("asin", asin_term, "0.25", 14, 55),
        odd("sinh", lambda n: Fraction(1, math.factorial(2 * n + 1)), "1/64", 4, 50),
        odd("tanh", tanh_terms().__getitem__, "1/64", 6, 50),
        odd("asinh", lambda n: Fraction(-1) ** n * asin_term(n), "1/64", 6, 50),
        odd("atanh", lambda n: Fraction(1, 2 * n + 1), "1/64", 6, 50),
        array("log 2: a multiple of 2^-42, and the rest.", "log_two", parts(LOG_TWO, 42)),
        array("log(2) / 128: a multiple of 2^-42, and the rest.", "exp_step", parts(LOG_TWO / 128, 42))
        + scalar("exp_steps_per_unit", 128 / LOG_TWO),
        array("pi / 2: a multiple of 2^-51, and the rest.", "right_angle", parts(PI / 2, 51)),
        array("pi / 64: a multiple of 2^-37, one of 2^-70, and the rest.", "sin_step", parts(PI / 64, 37, 70))
        + scalar("sin_steps_per_unit", 64 / PI),
    ]


def exp_row(j: int) -> list[float]:
    power = Fraction(to_decimal(LOG_TWO * j / 128).exp())
    (bits,) = struct.unpack("q", struct.pack("d", float(power)))
    (lowered,) = struct.unpack("d", struct.pack("q", bits - (j << 45)))
    return [lowered, float(power / Fraction(float(power)) - 1)]


def log_row(j: int) -> list[float]:
    centre = 1 + Fraction(j, 128)
    ends = [centre - Fraction(1, 256 if j > 0 else 512), centre + Fraction(1, 256)]
    # Next to 2, the logarithm of z / 2 must not be a difference of two larger numbers.
    inverse = Fraction(round(256 / centre) if j < 127 else 128, 256)
    reach = max(abs(z * inverse - 1) for z in ends)
    require(reach <= Fraction("0.006"), "|r| <= 0.006 in log")
    # Where inverse is 1 or 1/2, r is the logarithm itself, to 0.3%.
    least = min(abs(log(z / power)) for z in ends for power in (1, 2))
    require(j in (0, 127) or reach**2 <= least / 128, "r^2 <= |log x| / 128")
    return [float(inverse), float(centre * inverse - 1), *parts(-log(inverse), 42)]


def check_distance_from_multiples() -> None:
    """Among the multiples m * 2^e with m < 2^53, a convergent's denominator comes closest."""
    for exponent in range(-58, 972):
        steps = TWO**exponent * 64 / PI % 1
        a, b, before, denominator = steps.denominator, steps.numerator, 0, 1
        while (following := a // b * denominator + before) < 2**53:
            a, b, before, denominator = b, a % b, denominator, following
        distance = min(denominator * steps % 1, -denominator * steps % 1)
        require(distance > TWO**-64, "a double beyond 2^-6 is 2^-64 steps away from any multiple of pi / 64")


def tables() -> list[str]:
    check_distance_from_multiples()
    words = [f"0x{math.floor(TWO ** (32 * k) / (2 * PI)) % 2**32:08x}" for k in range(-1, 39)]
    return [
        "template <std::size_t Rows, std::size_t Columns>\nusing Table = std::array<std::array<double, Columns>, Rows>;\n",
        table("The double p nearest 2^(j/128), with j << 45 taken from its bits; and 2^(j/128) / p - 1.", "exp_table", [exp_row(j) for j in range(128)]),
        table("A multiple c of 2^-8 near 1 / m, for m = 1 + j/128; m c - 1; and -log c, split at 2^-42.", "log_table", [log_row(j) for j in range(128)]),
        table("sin(j pi / 64): a multiple of 2^-26, and the rest.", "sin_table", [parts(sin(PI * j / 64), 26) for j in range(128)]),
        table("atan(j / 64): a multiple of 2^-40, and the rest.", "atan_table", [parts(atan(Fraction(j, 64)), 40) for j in range(65)]),
        f"/// The bits of 1 / (2 pi). The third word is the first after the point.\ninline constexpr std::array<std::uint32_t, {len(words)}> turn_bits{{\n{wrapped(words)}}};\n",
    ]


def header(purpose: str, includes: list[str], blocks: list[str]) -> str:
    return "\n".join([
        f"// {purpose}\n// scripts/elementary_constants.py writes this file.\n#pragma once\n",
        "".join(f"#include <{name}>\n" for name in includes),
        "namespace enclos::detail::elementary {\n",
        "// clang-format off\n" + "\n".join(blocks) + "// clang-format on\n",
        "}  // namespace enclos::detail::elementary\n",
    ])


def main() -> None:
    files = {
        "coefficients.hpp": header("The polynomials, lowest power first, and the constants of the elementary functions.", ["array"], coefficients()),
        "tables.hpp": header("The tables of the elementary functions.", ["array", "cstddef", "cstdint"], tables()),
    }
    for name, text in files.items():
        if sys.argv[1:] != ["--check"]:
            (FOLDER / name).write_text(text, encoding="utf-8")
        elif (FOLDER / name).read_text(encoding="utf-8") != text:
            sys.exit(f"{FOLDER / name} is out of date: run scripts/elementary_constants.py")


if __name__ == "__main__":
    main()
