"""Prints reference.json: Szegő fits and eigenvalues of product forms, in high precision."""
import json
import math
import random

from mpmath import mp


def fit(arc, order):
    """Moduli of the coefficients in the orthonormal basis, by Gram-Schmidt."""
    mp.dps = 150
    nodes = [mp.expjpi(mp.mpf(arc) * k / 50) for k in range(50)]
    values = [k * k * 7 % 101 / 10 - 5 for k in range(50)]
    basis, v = [], [mp.mpc(1)] * 50
    for _ in range(order):
        for q in basis:
            h = mp.fdot(v, q, conjugate=True)
            v = [x - h * y for x, y in zip(v, q)]
        length = mp.norm(v)
        basis.append([x / length for x in v])
        v = [z * x for z, x in zip(nodes, basis[-1])]
    moduli = [float(abs(mp.fdot(values, q, conjugate=True))) for q in basis]
    return {"arc": arc, "order": order, "moduli": moduli}


def product_form(seed):
    """The symmetric part of the matrix has the real parts of its eigenvalues, each twice."""
    mp.dps = 80
    random.seed(seed)
    angles = [round(random.uniform(0, math.pi), 5) for _ in range(49)]
    halves = [mp.eye(50), mp.eye(50)]
    for k, angle in enumerate(angles):
        G, c, s = halves[k % 2], mp.cos(angle), mp.sin(angle)
        G[k, k], G[k, k + 1], G[k + 1, k], G[k + 1, k + 1] = -c, s, s, c
    halves[1][49, 49] = -1
    Q = halves[0] * halves[1]
    real_parts = sorted(mp.eigsy((Q + Q.T) / 2, eigvals_only=True))[::2]
    parts = sorted(float(mp.sqrt(1 - x * x)) for x in real_parts)
    return {"angles": angles, "imaginaryParts": parts}


fits = [fit(*case) for case in [(1.5, 31), (1.5, 49), (1, 21), (1, 41), (2, 49)]]
print(json.dumps({"fits": fits, "productForms": [product_form(seed) for seed in range(4)]}))
