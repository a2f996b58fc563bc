import numpy as np
import pytest

import coursekit as ck


@pytest.mark.parametrize("alternative", ["positive", "negative", "two-sided"])
def test_durbin_watson_says_when_d_points_away_from_the_alternative(alternative):
    rng = np.random.default_rng(0)
    x = rng.normal(size=60)
    fit = ck.ols("y ~ x", {"x": x, "y": x + (-1.0) ** np.arange(60) + rng.normal(0, 0.3, 60)})
    printed = " ".join(repr(ck.durbin_watson(fit, alternative)).split())
    assert "Zone: negative autocorrelation" in printed
    assert ('add alternative="negative"' in printed) == (alternative == "positive")
