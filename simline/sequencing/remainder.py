from simline.sequencing.open_problem import OpenProblem as Remainder

__all__ = ["Remainder"]
