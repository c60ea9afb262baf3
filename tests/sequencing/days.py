"""Random lines with overlaps, teams and a pool."""

from hypothesis import strategies as st

from tests.common import lines

POLICIES = st.sampled_from(["abandon", "skip", "stop"])


@st.composite
def real_lines(draw, **sizes):
    scenario = draw(lines(scales=(1,), **sizes))
    windows = scenario.window.astype(int).tolist()
    shorter = map(min, zip(windows, [*windows[1:], 1], strict=True))
    return scenario.replace(
        overlap=[draw(st.integers(0, window - 1)) for window in shorter],
        teams=[draw(st.sampled_from([1, 1, 1, 2, 3])) for _ in windows],
        pool=draw(st.sampled_from([None, None, 0, 1, 1, 2, 1000])),
        travel=draw(st.integers(0, 8)),
    )
