"""Write the test fixtures that hold padasip's and SysIdentPy's answers on synthetic data."""

import json
from pathlib import Path

import numpy as np
import padasip
from sysidentpy.basis_function import Polynomial
from sysidentpy.model_structure_selection import FROLS
from sysidentpy.parameter_estimation import LeastSquares

ROOT = Path(__file__).resolve().parents[2]


def nlms() -> dict[str, object]:
    rng = np.random.default_rng(1)
    phi = rng.normal(size=(40, 4)).round(3)
    y = (phi @ [1, -2, 0.5, 3] + 0.1 * rng.normal(size=40)).round(3)
    peer = padasip.filters.FilterNLMS(n=4, mu=0.7, eps=1, w="zeros")
    peer.run(y, phi)
    return {"alpha": 0.7, "phi": phi.tolist(), "y": y.tolist(), "theta": peer.w.tolist()}


def term_name(codes: list[int]) -> str:
    """SysIdentPy writes y[k-2] as 1002, u[k-1] as 2001 and an absent factor as 0."""
    factors = [f"{'yu'[code // 1000 - 1]}[k-{code % 1000}]" for code in sorted(codes) if code]
    return " ".join(factors) or "1"


def frols() -> dict[str, object]:
    rng = np.random.default_rng(2)
    u = rng.uniform(-1, 1, 300).round(3)
    y = np.zeros(300)
    for k in range(2, 300):
        clean = 0.5 * y[k - 1] + 0.8 * u[k - 2] + 0.4 * u[k - 1] ** 2 - 0.3 * y[k - 2] * u[k - 1]
        y[k] = round(clean + 0.05 * rng.normal(), 4)
    peer = FROLS(
        ylag=2, xlag=2, order_selection=False, n_terms=8, estimator=LeastSquares(), basis_function=Polynomial(degree=3)
    )
    peer.fit(X=u[:, None], y=y[:, None])
    return {
        "u": u.tolist(),
        "y": y.tolist(),
        "terms": [term_name(codes) for codes in peer.final_model.tolist()],
        "ratios": peer.err[:8].tolist(),
        "theta": peer.theta.ravel().tolist(),
    }


if __name__ == "__main__":
    (ROOT / "ht/testdata/padasip_nlms.json").write_text(json.dumps(nlms()) + "\n")
    (ROOT / "narx/testdata/sysidentpy_frols.json").write_text(json.dumps(frols()) + "\n")
