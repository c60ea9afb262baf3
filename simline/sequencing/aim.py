from simline.sequencing.line_objective import CAUTIOUS, STANDARD, check_plan_for, mean_objective
from simline.sequencing.line_objective import LineObjective as Aim

__all__ = ["CAUTIOUS", "STANDARD", "Aim", "check_plan_for", "mean_objective"]
