"""The paper's integer program, and the process in which HiGHS solves it for `milp`."""
