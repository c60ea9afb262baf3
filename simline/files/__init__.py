"""Files in and out: scenario tables, sequence files, the public formats, and results."""

from simline.files.folder import OutputFolder
from simline.files.output.results import write_results
from simline.files.reading import Reading, load, read_scenario
from simline.files.sequences.reader import load_sequence

__all__ = ["OutputFolder", "Reading", "load", "load_sequence", "read_scenario", "write_results"]
