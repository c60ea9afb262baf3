"""What `solve` promises holds for every objective, on a day too large to be proven."""

import math

import pytest

import simline
from simline import evaluate, solve, studies
from simline.plan import Milestone
from simline.sequencing import verdict
from simline.sequencing.incumbent import Incumbent, Settings
from simline.sequencing.line_objective import STANDARD, UNWEIGHTED, LineObjective
from simline.sequencing.methods import METHODS
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.pipeline import Pipeline
from simline.sequencing.ranked_objective import RankedObjective
from tests.common import ROOT

pytestmark = pytest.mark.slow

LINES = {
    "cost under skip": ("skip", {}),
    "stop time": ("stop", {}),
    "cost": ("abandon", {"overlap": 20, "teams": {"S3": 2}}),
    "cost under skip, with a pool": ("skip", {"pool": 1, "travel": 60}),
    "mean cost": ("abandon", {"cv": 0.05}),
    "mean cost under skip": ("skip", {"cv": 0.02}),
    "mean stop time": ("stop", {"cv": 0.02}),
}
MOVES = 4_000_000


class Case:
    def __init__(self, name):
        self.policy, settings = LINES[name]
        self.objective = name.split(",")[0]
        engines = simline.load(ROOT / "scenarios" / "engine-line.csv")
        self.line = engines.replace(demand=[7] * len(engines.products), **settings)

    def solve(self, plan_for="line", **how):
        how = how if "time_limit" in how else {"iterations": MOVES} | how
        policy = self.policy if plan_for == "line" else "abandon"
        return solve(self.line, plan_for=plan_for, policy=policy, threads=2, **how)

    def paid(self, sequence=None):
        """What comes first, and what is paid in all."""
        if self.line.cv.any():
            days = studies.replicate(self.line, sequence, self.policy, replications=2000).runs
            return (days["stop_time" if self.policy == "stop" else "cost"].mean(),) * 2
        day = evaluate(self.line, sequence, self.policy)
        paid = day.stop_time if self.policy == "stop" else day.cost
        return day.unfinished_cost if self.line.pool else paid, paid


@pytest.fixture(scope="module", params=LINES)
def case(request):
    return Case(request.param)


def test_it_repeats_and_is_no_worse_than_the_standard_plan(case):
    plan, standard = case.solve(), case.solve("standard")
    assert case.solve().sequence == plan.sequence
    # Two searches this short can differ by chance, so a second seed counts too.
    others = case.solve(seed=1), case.solve("standard", seed=1)
    for_line, for_standard = (
        tuple(map(sum, zip(case.paid(one.sequence), case.paid(other.sequence), strict=True)))
        for one, other in zip((plan, standard), others, strict=True)
    )
    assert for_line <= for_standard and case.paid(standard.sequence) < case.paid()
    assert plan.objective.name == case.objective
    assert plan.objective.value == pytest.approx(case.paid(plan.sequence)[1])
    assert plan.objective.current == pytest.approx(case.paid()[1])


def test_kept_units_stay(case):
    plan = case.solve(keep=20)
    assert plan.sequence[:20] == case.line.current_sequence[:20]
    assert case.paid(plan.sequence) < case.paid()


def test_with_no_time_a_good_sequence_is_not_given_up(case):
    good = case.solve().sequence
    assert case.paid(case.solve(sequence=good, time_limit=0).sequence) <= case.paid(good)


def test_ctrl_c_in_the_last_step_keeps_what_was_found(case, monkeypatch):
    run, is_done, asked = Pipeline.run, Incumbent.done.fget, []

    def run_and_press_ctrl_c(pipeline, method):
        def done(incumbent):
            asked.append(pipeline.line_objective in pipeline.ranked)
            if sum(asked) == 8:
                raise KeyboardInterrupt
            return is_done(incumbent)

        monkeypatch.setattr(Incumbent, "done", property(done))
        run(pipeline, method)

    monkeypatch.setattr(Pipeline, "run", run_and_press_ctrl_c)
    plan = case.solve()
    assert plan.interrupted
    assert case.paid(plan.sequence) < case.paid()


def test_ctrl_c_while_the_mean_is_measured_keeps_the_sequence(monkeypatch):
    case, best_of = Case("mean cost"), verdict.best_of
    undisturbed = case.solve()

    def press_ctrl_c(*_):
        monkeypatch.setattr(verdict, "best_of", best_of)
        raise KeyboardInterrupt

    monkeypatch.setattr(verdict, "best_of", press_ctrl_c)
    plan = case.solve()
    assert plan.interrupted
    assert plan.sequence == undisturbed.sequence


def test_planning_for_the_variation_saves_on_days_of_another_seed():
    case = Case("mean cost")
    ours, theirs = (
        studies.replicate(case.line, case.solve(aim).sequence, seed=7).runs["cost"]
        for aim in ("line", "standard")
    )
    assert (theirs - ours).mean() > 4 * (theirs - ours).sem()


def test_slight_variation_does_not_undo_the_plan_for_the_halts():
    case = Case("stop time")
    case.line = case.line.replace(cv=0.001)
    ours, standard = (
        sum(case.paid(case.solve(aim, seed=seed).sequence)[0] for seed in range(3))
        for aim in ("line", "standard")
    )
    assert ours < 0.95 * standard


def test_a_mean_with_a_pool_says_what_the_search_left_out():
    case = Case("cost under skip, with a pool")
    assert not case.solve().notices
    case.line = case.line.replace(cv=0.02)
    assert "never to run out" in case.solve().notices[0]


def order_book():
    return simline.load(ROOT / "scenarios" / "order-book.csv")


@pytest.mark.parametrize(
    ("final", "last_cost", "between"),
    [
        (LineObjective("stop"), 40, [(UNWEIGHTED, 0.6)]),
        (LineObjective("stop"), 90, []),
        (LineObjective("skip"), 40, [(STANDARD, 0.6)]),
        (LineObjective("skip"), 90, []),
    ],
)
def test_lost_work_stands_in_for_a_slow_model_only_while_it_falls_fast(final, last_cost, between):
    book = order_book()
    pipeline = Pipeline(OpenProblem(book, book.current_rows, 0), final, Settings(), None)
    pipeline.history = [Milestone(0, 100, 0), Milestone(math.inf, last_cost, 0)]
    steps = list(pipeline.steps(METHODS["auto"]))
    assert [step[:2] for step in steps] == [(None, 0.1), *between, (final, 1)]
    assert steps[-1].polishes == bool(between)


@pytest.mark.parametrize("keep", [0, 30])
def test_the_approximation_of_the_halts_is_the_work_that_the_open_units_lose(keep):
    book = order_book()
    objective = RankedObjective(OpenProblem(book, book.current_rows, keep), UNWEIGHTED)
    operations = evaluate(book).operations
    lost = operations.loc[operations["unit"] > keep, "lost_work"].sum()
    assert objective.cost(objective.current) == (lost,)
    assert 0 < lost != evaluate(book).cost


def test_on_an_order_book_the_search_for_skip_beats_the_standard_search_at_equal_effort():
    """With iterations each step has the whole number, so the two steps for the line get half."""
    book = order_book()
    ours = solve(book, iterations=10**8, threads=1, plan_for="line", policy="skip")
    standard = solve(book, iterations=2 * 10**8, threads=1)
    assert ours.objective.value < evaluate(book, standard.sequence, "skip").cost
