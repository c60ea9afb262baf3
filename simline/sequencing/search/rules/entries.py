from simline.sequencing.search.rules import pricing
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.state import RuleState


class Rulebook(ConstraintBuilder):  # the old names, until their user has switched
    ledger = ConstraintBuilder.state
    marks = property(lambda self: self.labels)
    entries = property(lambda self: self.constraints)


pricing.survey = pricing.recompute  # type: ignore[attr-defined]
RuleState.entries = property(lambda self: self.constraints)  # type: ignore[attr-defined]
