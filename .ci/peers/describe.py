"""Write the models on which `hotune describe` is tested, with SciPy's impulse responses of each.

Run it from the repository's root. SciPy simulates a state-space form, which shares nothing with
the determinants that hotune expands.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal

# An equation is a list of (is an input, channel, lag, weight).
Equation = list[tuple[bool, int, int, float]]
MODELS: dict[str, list[Equation]] = {
    "delay": [[(False, 0, 1, 0.8), (True, 0, 4, 0.5), (True, 0, 5, 0.1)]],
    "lag 0": [[(False, 0, 1, 1.2), (False, 0, 2, -0.5), (True, 0, 0, 2.0)]],
    "no feedback": [[(True, 0, 0, 1.0), (True, 0, 2, -0.25)]],
    "integrator": [[(False, 0, 1, 1.9), (False, 0, 2, -0.9), (True, 0, 1, 0.1)]],
    "two by two": [
        [(False, 0, 1, 0.5), (False, 1, 2, -0.3), (True, 0, 0, 1.0), (True, 1, 3, 0.4)],
        [(False, 0, 1, 0.3), (False, 1, 1, 0.6), (True, 1, 1, 2.0)],
    ],
}
SAMPLE_TIME = 0.05
LAGS = 5


def model_file(equations: list[Equation], inputs: int) -> dict[str, Any]:
    stored = []
    for equation in equations:
        terms = [
            {"factors": [{"args": [{"input": is_input, "channel": channel, "lag": lag}]}]}
            for is_input, channel, lag, _ in equation
        ]
        theta = [weight if is_input else -weight for is_input, _, _, weight in equation]
        stored.append({"terms": terms, "theta": theta})
    return {
        "format": "hotune-model",
        "version": 1,
        "inputs": [f"u{i + 1}" for i in range(inputs)],
        "outputs": [f"y{i + 1}" for i in range(len(equations))],
        "equations": stored,
        "sample_time": SAMPLE_TIME,
    }


def impulse_responses(equations: list[Equation], inputs: int) -> list[Any]:
    """Return 30 samples by output and input. The state is the last LAGS of [y, u]."""
    outputs = len(equations)
    width = outputs + inputs
    c = np.zeros((outputs, LAGS * width))
    d = np.zeros((outputs, inputs))
    for output, equation in enumerate(equations):
        for is_input, channel, lag, weight in equation:
            if lag == 0:
                d[output, channel] = weight
            else:
                c[output, (lag - 1) * width + is_input * outputs + channel] = weight
    a = np.eye(LAGS * width, k=-width)
    a[:outputs] = c
    b = np.zeros((LAGS * width, inputs))
    b[:outputs] = d
    b[outputs:width] = np.eye(inputs)
    _, by_input = signal.dimpulse((a, b, c, d, SAMPLE_TIME), n=30)
    return list(np.transpose(by_input, (2, 0, 1)).tolist())


def main() -> None:
    cases = {}
    for name, equations in MODELS.items():
        inputs = 1 + max(term[1] for equation in equations for term in equation if term[0])
        cases[name] = {
            "model": model_file(equations, inputs),
            "impulse": impulse_responses(equations, inputs),
        }
    Path("cmd/hotune/testdata/describe/scipy.json").write_text(json.dumps(cases) + "\n")


if __name__ == "__main__":
    main()
