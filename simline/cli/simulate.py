"""`simline simulate`: replay and report a given sequence."""

from typing import Annotated

from simline.cli import options


def simulate(
    file: options.File,
    sequence: Annotated[
        str | None, options.option("--sequence", "A,B,A|FILE", "Default: the current sequence.")
    ] = None,
    policy: options.Policy = "abandon",
    cv: options.Cv = None,
    distribution: options.Distribution = None,
    replications: options.Replications = None,
    precision: options.Precision = None,
    seed: options.Seed = 0,
    window: options.Window = None,
    cycle_time: options.CycleTime = None,
    time_unit: options.TimeUnit = None,
    sheet: options.Sheet = None,
    exclude: options.Exclude = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
    stations: options.Stations = None,
    units: options.Units = None,
) -> None:
    """Simulate a given sequence, cross-check it and plot it."""
    given = dict(locals())
    from simline.cli.job import Job

    Job(given).finish()
