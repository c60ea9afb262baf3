"""Random lines with overlaps or stations side by side, teams and a pool."""

from hypothesis import strategies as st

from tests.common import lines

POLICIES = st.sampled_from(["abandon", "skip", "stop"])


@st.composite
def real_lines(draw, **sizes):
    scenario = draw(lines(scales=(1,), **sizes))
    windows = scenario.window.astype(int).tolist()
    shorter = map(min, zip(windows, [*windows[1:], 1], strict=True))
    if draw(st.integers(0, 2)):
        layout = {"overlap": [draw(st.integers(0, window - 1)) for window in shorter]}
    else:
        layout = {"beside": [0, *(draw(st.sampled_from([1, 0])) for _ in windows[1:])]}
    return scenario.replace(
        **layout,
        teams=[draw(st.sampled_from([1, 1, 1, 2, 3])) for _ in windows],
        pool=draw(st.sampled_from([None, None, 0, 1, 1, 2, 1000])),
        travel=draw(st.integers(0, 8)),
    )
