"""A user's calls, for mypy and never run. Each wrong one names the error that it must earn."""

from datetime import date, datetime, time, timedelta
from pathlib import Path
from threading import Event
from typing import assert_type

import numpy as np
import pandas as pd

import simline
from simline import Hold, Scenario

times = {"A": [13, 8], "B": [6, 12]}
windows = {"S1": 14, "S2": 12}
rules = [{"rule": "at most", "units": "sunroof", "count": 1, "per": 3}]

day = Scenario(times, {"A": 3, "B": 3}, cycle_time=10, window=[14, 12.5], walk=0.5)
Scenario(np.ones((2, 2)), np.array([3, 3]), cycle_time=np.int64(10), window=np.ones(2))
Scenario(pd.DataFrame(times), cycle_time=10, window=pd.Series(windows), pool=None)
Scenario(times, cycle_time=10, window=windows, mtbf=[None, 900], dropout=0.1, delay=(10, 40))
Scenario(products=["a", "b"], rules=rules, shifts=Path("shifts.csv"), begin=date(2027, 1, 11))
Scenario(cycle_tme=10)  # type: ignore[call-arg]
Scenario(cycle_time="ten")  # type: ignore[arg-type]
Scenario(cycle_time=[10, 12])  # type: ignore[arg-type]
Scenario(window="wide")  # type: ignore[arg-type]
Scenario(rules=3)  # type: ignore[arg-type]

assert_type(day.replace(window={"S2": 13}, times={"A": {"S1": 7}}, delay="10-40"), Scenario)
day.replace(rules=[*day.rules, *rules], start=simline.evaluate(day).final_offsets)
day.replace(windows=13)  # type: ignore[call-arg]
day.replace(pool="two")  # type: ignore[arg-type]

assert_type(simline.load("day.csv", orders="orders.csv", rules=False, window=14), Scenario)
simline.load(Path("day.xlsx"), sheet=2, role={"Cell": "station"}, exclude=["Sum"], demand="Mon")
simline.load("day.csv", ordrs=3)  # type: ignore[call-arg]
simline.load("day.csv", total="all")  # type: ignore[arg-type]
assert_type(simline.files.read_scenario("day.csv", decimal=",").scenario, Scenario)
simline.files.read_scenario("day.csv", decimals=",")  # type: ignore[call-arg]

assert_type(simline.run("day.csv", None, sequence="A,B", cv=0.1, lots=True), simline.Result)
simline.run(day, timelimit=3)  # type: ignore[call-arg]
simline.run(day, cycle_time="ten")  # type: ignore[arg-type]

plan = simline.solve(day, lambda scenario: sorted(scenario.current_sequence), stop=Event())
simline.solve(day, window=14)  # type: ignore[call-arg]

simline.replan(day, plan, now=time(7, 10), freeze="45min", hold="seats=7", until=40, seed=1)
simline.replan(day, "sequence.csv", hold=[Hold(["A"], datetime(2027, 1, 11))], pin={"B": 4})
simline.replan(day, plan, moves=None, method="search", time_limit=0.5, shifts="shifts.csv")
simline.replan(day, plan, keep=3)  # type: ignore[call-arg]
simline.replan(day, plan, time_limit="long")  # type: ignore[arg-type]

simline.export(day, plan, day="2027-01-11", at="S2", lead=timedelta(hours=1), begin="2027-01-11")
simline.export(day, plan, seed=1)  # type: ignore[call-arg]
simline.export(day, plan, lead=90)  # type: ignore[arg-type]

assert_type(simline.balance("tasks.csv", days="day", open={"S9": "S8"}, walk=2), simline.Balance)
simline.balance(day, close=["S2"], share={"engine=EV": 0.4}, seek="stations", tolerance=0.5)
simline.balance(day, move=3)  # type: ignore[call-arg]
simline.balance(day, open="S9=S8")  # type: ignore[arg-type]

simline.studies.sweep(day, cycle_time=range(9, 12), window={"S1": [13, 14]}, pool=[1, None])
simline.studies.sweep(day, window=[[14, 12], [15, 13]], delay=[(1, 2), (3, 4)], cv=0.1)
simline.studies.sweep(day, demand={"even": [3, 3], "more A": {"A": 4, "B": 2}})
simline.studies.sweep(day, cycle_tme=[9, 10])  # type: ignore[call-arg]
simline.studies.sweep(day, cycle_time="9,10")  # type: ignore[arg-type]
simline.studies.compare(day, replication=100)  # type: ignore[call-arg]

assert_type(simline.sequencing.solve(day), simline.Plan)
assert_type(simline.analytic.evaluate(day), simline.Schedule)
simline.plots.gantt(simline.simulate(day, plan), titel="Monday")  # type: ignore[call-arg]
simline.nonsense()  # type: ignore[attr-defined]
simline.analytic.nonsense()  # type: ignore[attr-defined]
simline.files.nonsense()  # type: ignore[attr-defined]
simline.plots.nonsense()  # type: ignore[attr-defined]
simline.sequencing.nonsense()  # type: ignore[attr-defined]
simline.studies.nonsense()  # type: ignore[attr-defined]
