import itertools
import os
import random

import matplotlib
import pytest

import georel as gr

matplotlib.use("Agg")
os.environ["TQDM_DISABLE"] = "1"


@pytest.fixture
def sweep_corners():
    """Visit an explorer's corners; each must show a picture, or a plain message and no picture.

    A seeded dozen of them, and the two extremes. CI visits them all. Returns how many showed a picture.
    """

    def sweep(explorer):
        ends = {
            name: (c.min, c.max)
            if hasattr(c, "min")
            else [v for _, v in getattr(c, "options", enumerate([False, True]))]
            for name, c in explorer.controls.items()
        }
        corners = list(itertools.product(*ends.values()))
        inner = corners[1:-1]
        if not os.environ.get("CI"):
            inner = random.Random(0).sample(inner, min(len(inner), 12))
        pictures = []
        for corner in [corners[0], *inner, corners[-1]]:
            explorer.set(**dict(zip(ends, corner, strict=True)))
            if explorer.error is None:
                assert explorer.png.startswith(b"\x89PNG")
                assert "encountered in" not in explorer.message, f"a numpy warning at {explorer.values}"
                pictures.append(explorer.png)
            elif isinstance(explorer.error, gr.InputError | gr.ConvergenceError):
                assert explorer.message and not explorer.png
            else:
                raise AssertionError(f"at {explorer.values}") from explorer.error
        assert len(set(pictures)) > 1, "the picture never changed"
        return len(pictures)

    return sweep
