"""Write the reader's test fixtures with SciPy and NumPy. In each, u is 1, 2, 3 and y is 4, 5, 6."""

from pathlib import Path
from typing import Literal

import numpy as np
from scipy import io, sparse

FOLDER = Path(__file__).resolve().parents[2] / "narx/record/testdata"
U = np.array([1.0, 2.0, 3.0])
Y = np.array([4.0, 5.0, 6.0])
BOTH = np.column_stack([U, Y])
SIGNED = ["int8", "int16", "int32", "int64", "float32", "float64"]
UNSIGNED = ["uint8", "uint16", "uint32", "uint64"]


def typed(order: Literal["<", ">", "="]) -> dict[str, np.ndarray]:
    """Each signed type holds -100, 0, 100, and each unsigned one 200, 0, 100."""
    arrays = {name: np.array([-100, 0, 100], np.dtype(name).newbyteorder(order)) for name in SIGNED}
    return arrays | {name: np.array([200, 0, 100], np.dtype(name).newbyteorder(order)) for name in UNSIGNED}


def matlab() -> None:
    variables = {
        "Ts": 0.5,
        "note": "a rig",
        "u": U,
        "y": Y,
        "tall": BOTH,
        "wide": BOTH.T,
        "paged": U.reshape(1, 1, 3),
        "run": {"gain": 2, "pump": U, "tank": {"level": Y}},
        "short": U[:2],
        "on": U > 1,
        "z": U + 1j,
        "thin": sparse.csc_matrix(BOTH),
        "cells": np.array([U, "a"], dtype=object),
        "cube": np.zeros((2, 2, 2)),
    } | typed("=")
    io.savemat(FOLDER / "v6.mat", variables, oned_as="row")
    io.savemat(FOLDER / "v7.mat", variables, oned_as="column", do_compression=True)
    io.savemat(FOLDER / "v4.mat", {"u": U}, format="4")


def numpy() -> None:
    np.save(FOLDER / "c.npy", BOTH)
    np.save(FOLDER / "fortran.npy", np.asfortranarray(BOTH.astype(">f4")))
    np.save(FOLDER / "wide.npy", np.ascontiguousarray(BOTH.T))
    np.save(FOLDER / "pickled.npy", np.array([{"u": 1}, None]))
    fields = np.dtype([("tag", "U3"), ("u", "i2"), ("y", "f8"), ("θ", "f4")], align=True)
    np.save(FOLDER / "structured.npy", np.array([("a", u, y, 0) for u, y in BOTH], fields))
    others = {
        "Ts": np.array(0.5),
        "u": U,
        "y": Y,
        "z": U + 1j,
        "on": U > 1,
        "half": np.array([-1.5, 2**-20, 2048], "f2"),
        "time": np.datetime64("2024-03-01T10:00", "ms") + 250 * np.arange(3),
        "settings": np.array({"gain": 2}),
    }
    np.savez(FOLDER / "stored.npz", allow_pickle=True, **others, **typed("<"))
    np.savez_compressed(FOLDER / "packed.npz", allow_pickle=True, **others, **typed(">"))


if __name__ == "__main__":
    matlab()
    numpy()
