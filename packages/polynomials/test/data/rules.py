"""Writes rules.json: chosen nodes and weights of Gauss rules, in 60 digits with mpmath.

Run as `python3 rules.py > rules.json`. Each node is bracketed by its index with LAPACK's bisection,
and refined by Newton's method on the monic recurrence. Its weight is from Christoffel-Darboux.
"""
import json

import numpy as np
from mpmath import beta, exp, gamma, mp, mpf, pi, sqrt
from scipy.linalg import eigvalsh_tridiagonal

mp.dps = 60


def jacobi(n, a, b):
    a, b = mpf(a), mpf(b)
    diagonal, squares = [(b - a) / (a + b + 2)], [2 ** (a + b + 1) * beta(a + 1, b + 1)]
    for k in range(1, n):
        s = 2 * k + a + b
        diagonal.append((b * b - a * a) / (s * (s + 2)))
        ratio = 1 if k == 1 else (k + a + b) / (s - 1)
        squares.append(4 * k * (k + a) * (k + b) * ratio / (s * s * (s + 1)))
    return diagonal, squares


def laguerre(n, a):
    a = mpf(a)
    return [2 * k + a + 1 for k in range(n)], [k * (k + a) or gamma(a + 1) for k in range(n)]


def hermite(n):
    return [mpf(0)] * n, [mpf(k) / 2 or sqrt(pi) for k in range(n)]


def half_range(n):
    """Forward from the moments, which loses a little over a digit a step."""
    with mp.workdps(2 * n + 80):
        diagonal, squares = [1 / sqrt(pi)], [mpf(0)]
        for k in range(1, n):
            squares.append(k - mpf(1) / 2 - diagonal[-1] ** 2 - squares[-1])
            diagonal.append((squares[-1] - mpf(k) / 2) ** 2 / (squares[-1] * diagonal[-1]))
    return [+x for x in diagonal], [sqrt(pi) / 2] + [+x for x in squares[1:]]


def sample(family, n, *parameters):
    diagonal, squares = family(n, *parameters)
    d, e = np.array(diagonal, float), np.array([sqrt(x) for x in squares[1:]], float)
    norm = mp.fprod(squares)
    rows = []
    wanted = {0, 1, 6, 7, n // 9, n // 4, n // 2, 3 * n // 5, n - 2, n - 1}
    for index in sorted(wanted & set(range(n))):
        guess = eigvalsh_tridiagonal(d, e, select="i", select_range=(index, index)) if n > 1 else d
        x = mpf(guess[0])
        for _ in range(20):
            older, value, older_slope, slope = 0, 1, 0, 0
            for a, b in zip(diagonal, squares):
                older_slope, slope = slope, value + (x - a) * slope - b * older_slope
                older, value = value, (x - a) * value - b * older
            x -= value / slope
            if abs(value / slope) < 1e-45:
                break
        weight = norm / (older * slope)
        row = [index, float(x), float(weight)]
        if family is not jacobi:
            scaled = weight * exp(x if family is laguerre else x * x)
            row += [float(scaled)] if scaled < 1e308 else []
        rows.append(row)
    return {"family": family.__name__, "n": n, "parameters": parameters, "samples": rows}


NEAR = -1 + 1e-12
CASES = [(jacobi, n, 0, 0) for n in (1, 2, 5, 100, 101, 102, 1000, 4001)]
for n in (1, 2, 3, 40, 3000):
    for pair in ((0.3, -0.7), (NEAR, 2), (-0.999, NEAR), (90, 0.1), (700, 600), (7, 7)):
        CASES.append((jacobi, n, *pair))
    CASES += [(laguerre, n, a) for a in (0, NEAR, 30.3, 160)]
    CASES += [(hermite, n), (half_range, n)]
for pair in ((0.5, 0.5), (-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (-0.5, 1), (-0.50001, 1)):
    CASES.append((jacobi, 201, *pair))
CASES += [(jacobi, 300, 1e6, 1.01e6), (jacobi, 300, 1000, -0.9), (hermite, 501), (half_range, 400)]
print("[\n" + ",\n".join(json.dumps(sample(*case)) for case in CASES) + "\n]")
