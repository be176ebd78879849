"""A run in words: its contract, its reference, and whether it reached today."""

from mpdata_replication.core.run_file import StoredRun


def contract(run: StoredRun) -> str:
    """Such as "American put, strike 100, T = 0.25 years"."""
    point = run.point
    kind = "Asian" if "asian" in point.model else point.exercise.capitalize()
    payoff = point.payoff + (f" on the {point.underlying}" if point.underlying else "")
    strikes = " and ".join(f"{strike:g}" for strike in point.strikes)
    struck = f", strike{'s' * (len(point.strikes) > 1)} {strikes}" if strikes else ""
    years = "year" if point.maturity == 1 else "years"
    return f"{kind} {payoff}{struck}, T = {point.maturity:.4g} {years}"


def name(run: StoredRun) -> str:
    """A run's name in words, such as "study fig1, run mpdata_C0.04_L2"."""
    return f"study {run.point.study}, run {run.point.name}"


def title(*runs: StoredRun) -> str:
    """A line for each contract among the `runs`, and the name of the run if there is only one."""
    return "\n".join([*dict.fromkeys(map(contract, runs)), *([] if runs[1:] else map(name, runs))])


def reference(run: StoredRun) -> str:
    """What the run is compared with."""
    if is_on_a_plane(run):
        return "reference price"
    return "Bjerksund–Stensland (BS93)" if run.point.exercise == "american" else "exact solution"


def is_on_a_plane(run: StoredRun) -> bool:
    """Whether the run has two factors. Its file then holds only some prices around the spot."""
    return not len(run.terminal)


def reached_today(run: StoredRun) -> bool:
    """Whether the run's values are a solution for today, which the reference can judge."""
    return run.steps > 0 and not run.blew_up


def mishap(run: StoredRun) -> str:
    """Why the run did not reach today, or nothing if it did."""
    if reached_today(run):
        return ""
    if not run.blew_up:
        return "This run took no steps: its values are those at maturity."
    planned = round(run.point.maturity / run.dt)
    if not run.steps:
        return f"This run blew up in the first of its {planned} steps, so no step was kept."
    return (
        f"This run blew up in step {run.steps + 1} of {planned}. It ends at "
        f"t = {run.point.maturity - run.steps * run.dt:.3g} years, and never reached today."
    )
