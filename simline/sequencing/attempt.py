from simline.sequencing.incumbent import Incumbent, Settings

__all__ = ["Attempt", "Record", "Settings"]
Record = Incumbent


class Attempt:
    def __new__(cls, *args):
        return Incumbent.of_problem(*args)
