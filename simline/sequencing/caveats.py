"""The notices of a plan: why hard rules are broken, and what the method left out."""

from collections.abc import Iterator, Sequence

from simline.plan import given_kept, joined
from simline.scenario.rules.rule import HARD
from simline.schedule.compliance import Compliance
from simline.sequencing.line_objective import STANDARD
from simline.sequencing.methods import Method
from simline.sequencing.pipeline import Pipeline
from simline.sequencing.ranked_objective import seeks_loss


def why_hard_rules_break(pipeline: Pipeline, compliance: Compliance) -> Iterator[str]:
    """Yield a sentence for each hard rule that cannot hold, or else one for all that are broken."""
    pairs = zip(compliance.now, pipeline.bounds.rules, strict=True)
    impossible = [
        (count, bound) for count, bound in pairs if count.rule.is_hard and bound.cannot_hold
    ]
    for count, bound in impossible:
        how = "" if bound.violations > bound.launched else " beside the other hard rules"
        yield f"{count.rule.title} cannot hold{how}: {bound.reason}."
    if impossible or compliance.hard_rules_kept or not pipeline.ranked:
        return
    objective, incumbent = pipeline.ranked[STANDARD]
    hard = sum(priority.rank <= HARD for priority in objective.priorities)
    if any(priority.loss for priority in objective.priorities[:hard]):
        yield "Lost work is hard too, so it was weighed against the hard rules."
    elif incumbent.best is not None and incumbent.bound[:hard] >= incumbent.cost[:hard]:
        kept = given_kept(len(pipeline.open_problem.kept))
        yield f"No sequence keeps all hard rules{kept}: every order was tried."
    else:
        yield "No sequence was found that keeps all hard rules, though one may exist."


def what_was_ignored(
    pipeline: Pipeline,
    name: str,
    method: Method | None,
    is_optimal: bool,
    disturbances: Sequence[str],
) -> Iterator[str]:
    """Yield a sentence for each part of the input that the sequence was not planned for."""
    scenario, objective = pipeline.scenario, pipeline.line_objective
    if scenario.stations and not seeks_loss(scenario):
        yield f"Lost work has the weight 0, so the {objective.name} was counted but not sought."
    if objective.varies and objective.pool and method and method.searches:
        yield (
            "Where times vary, the search takes the pool never to run out. "
            "The choice among its sequences, and all figures, are for the real pool."
        )
    if method and not method.searches and not is_optimal:
        ignored = {
            "the rules": scenario.applied_rules,
            "the overlaps": scenario.overlap.any(),
            "the stations with several teams": (scenario.teams > 1).any(),
            f"the policy {objective.policy}": objective.policy != STANDARD.policy,
            "that times vary": objective.varies,
        }
        if names := [part for part, applies in ignored.items() if applies]:
            yield f"{name} ignores {joined(names)}; auto and search do not."
    if disturbances:
        yield (
            f"The sequence is planned for one belt without {joined(disturbances, 'or')}, and the "
            "plan's cost and bound are for that belt. Simulation and replications include them."
        )
