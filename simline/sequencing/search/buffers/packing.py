from types import SimpleNamespace as Old

from simline.sequencing.search.stations import packing


def pack(problem):  # type: ignore[no-untyped-def]
    return Old(buffers=Old(room=packing.pack(problem).stations.slack))
