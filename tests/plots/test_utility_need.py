from scenarios.benchmarks.synthetic import order_book
from simline import evaluate, plots
from tests.plots.looking import drawn, written


def test_steps_show_each_team_doing_the_lost_work_before_the_unit_leaves(example):
    ax = drawn(plots.utility_need, evaluate(example, list("AAABBB")))
    workers, times, _ = ax.patches[0].get_data()
    assert times.tolist() == [22, 24, 31, 34, 64, 66, 74, 76]
    assert workers.tolist() == [1, 0, 1, 0, 2, 0, 2]
    assert "At most 2 workers at once" in ax.get_title()


def test_a_busy_day_is_drawn_in_fewer_steps_that_keep_the_peak():
    schedule = evaluate(order_book(1500, 30))
    workers = drawn(plots.utility_need, schedule).patches[0].get_data().values
    assert len(workers) < 1000 < len(schedule.utility_need)
    assert workers.max() == schedule.utility_workers


def test_under_stop_it_says_that_nobody_is_needed(example):
    ax = drawn(plots.utility_need, evaluate(example, list("AAABBB"), "stop"))
    assert "No utility worker is needed" in dict(written(ax.figure))
