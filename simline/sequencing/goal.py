from simline.sequencing.ranked_objective import Priority as Level
from simline.sequencing.ranked_objective import RankedObjective as Goal

__all__ = ["Goal", "Level", "Pursuit"]
Pursuit = Goal.incumbent
