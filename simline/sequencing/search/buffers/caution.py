from simline.sequencing.search.stations.caution import COPIES  # noqa: F401
