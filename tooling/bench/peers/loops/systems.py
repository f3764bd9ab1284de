"""Writes one small system for the loops: systems.py FOLDER KIND UNKNOWNS.

It becomes KIND-UNKNOWNS.npz and .b.npy for Favard, and .bin for loop_peer.c.
"""
import pathlib
import sys

import numpy as np
import scipy.sparse as sp

sys.dont_write_bytecode = True
sys.path.insert(0, str(pathlib.Path(__file__).parent.parent / "applications"))
from generate import KINDS  # noqa: E402

folder, kind, unknowns = pathlib.Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])
folder.mkdir(parents=True, exist_ok=True)
A, b, *_ = KINDS[kind][0](np.random.default_rng([1, *kind.encode()]), unknowns)
A = sp.csr_array(A)
A.sum_duplicates()
stem = folder / f"{kind}-{unknowns}"
sp.save_npz(f"{stem}.npz", A, compressed=False)
np.save(f"{stem}.b.npy", b)
C = A.tocsc()
with open(f"{stem}.bin", "wb") as file:
    for array in (np.int32([b.size, C.nnz]), np.int32(C.indptr), np.int32(C.indices), np.float64(C.data), np.float64(b)):
        file.write(array.tobytes())
