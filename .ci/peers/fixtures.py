"""Write the test fixtures that hold the answers of padasip, statsmodels and SysIdentPy on synthetic data."""

import json
from pathlib import Path

import numpy as np
import padasip
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter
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


def rivals() -> dict[str, object]:
    """Return correlated samples of a drifting θ*, and each peer's errors and last estimate on them."""
    rng = np.random.default_rng(3)
    rows, n = 60, 9
    phi = (rng.normal(size=(rows, n)) + 2 * rng.normal(size=(rows, 1))).round(2)
    walk = np.cumsum(0.1 * rng.normal(size=(rows, n)), axis=0)
    y = (np.sum(phi * (1 + walk), axis=1) + rng.normal(size=rows)).round(2)
    runs = []

    filters = [
        ({"law": "nlms", "alpha": 0.7, "epsilon": 0.3}, padasip.filters.FilterNLMS(n, mu=0.7, eps=0.3, w="zeros"))
    ]
    for order in (2, 5):
        peer = padasip.filters.FilterAP(n, order=order, mu=0.7, ifc=0.3, w="zeros")
        filters.append(({"law": "ap", "alpha": 0.7, "epsilon": 0.3, "order": order}, peer))
    for spec, peer in filters:
        errors = []
        for row, target in zip(phi, y, strict=True):
            errors.append(peer.predict(row) - target)
            peer.adapt(target, row)
        runs.append({"spec": spec, "errors": errors, "theta": peer.w.tolist()})

    for drift, covariance in ((0.1, 10), (0.1, 0), (0, 10)):
        model = KalmanFilter(k_endog=1, k_states=n, tolerance=0)
        model.bind(y.copy())
        model["design"] = phi.T[None]
        model["obs_cov"] = np.eye(1)
        model["transition"] = np.eye(n)
        model["selection"] = np.eye(n)
        model["state_cov"] = drift**2 * np.eye(n)
        model.initialize_known(np.zeros(n), covariance * np.eye(n))
        result = model.filter()
        runs.append(
            {
                "spec": {"law": "kalman", "drift": drift, "covariance": covariance},
                "errors": (-result.forecasts_error[0]).tolist(),
                "theta": result.predicted_state[:, -1].tolist(),
                "covariance": result.predicted_state_cov[:, :, -1].ravel().tolist(),
            }
        )
    return {"phi": phi.tolist(), "y": y.tolist(), "runs": runs}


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
    (ROOT / "ht/testdata/peers_rivals.json").write_text(json.dumps(rivals()) + "\n")
    (ROOT / "narx/testdata/sysidentpy_frols.json").write_text(json.dumps(frols()) + "\n")
