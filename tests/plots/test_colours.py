"""The palette as colour-blind readers see it, by the model of Machado, Oliveira and Fernandes."""

import numpy as np
import pytest
from matplotlib.colors import to_rgba_array
from scipy.spatial.distance import pdist

from simline.plots.colours import COLOURS, RED

# In linear RGB, at full severity.
VISION = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])


def least_difference(colours, vision):
    """The CIELAB distance of the closest pair. About 2 can just be seen."""
    rgb = to_rgba_array(colours)[:, :3]
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    x, y, z = np.cbrt(TO_XYZ @ np.clip(VISION[vision] @ linear.T, 0, 1))
    return pdist(np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])).min()


@pytest.mark.parametrize("vision", VISION)
def test_products_and_overloads_stay_apart_in_colour(vision):
    assert least_difference([*COLOURS, RED], vision) > 15


def test_the_measure_finds_a_pair_that_is_confused():
    wine_and_grey = ["#882255", "#555555"]
    assert least_difference(wine_and_grey, "deuteranopia") < 5
    assert least_difference(wine_and_grey, "normal") > 30
