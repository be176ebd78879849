"""Table 1 in the paper's layout, and how it compares with the published one."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mpdata_pricing.finance.closed_forms import black_scholes
from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.finance.payoffs import make_payoff
from mpdata_replication.config.sections import published
from mpdata_replication.core.words import count
from mpdata_replication.latex import measured

KEYS = ["maturity", "spot"]
CLOSED_FORMS = {"bs93": "BS93", "european": "European"}  # columns, and their headings
PRICES = ["price", *CLOSED_FORMS]


def solved_columns(runs: pd.DataFrame) -> pd.DataFrame:
    """log2 E for each Courant number, then the finest grid's price, of one scheme's runs."""
    table = runs.pivot(index=KEYS, columns="courant_requested", values="error")
    table = np.log2(table.sort_index(axis=1, ascending=False).clip(lower=np.finfo(float).tiny))
    table.columns = [f"log2_error_c{courant:g}" for courant in table.columns]
    finest = runs[runs["courant_requested"] == runs["courant_requested"].min()].set_index(KEYS)
    return table.assign(price=finest["price"], bs93=finest["reference_price"]).reset_index()


def build(errors: pd.DataFrame, case: dict[str, Any]) -> pd.DataFrame:
    """Table 1 for the first scheme in `errors`. `case` is the `american` section of the config."""
    table = solved_columns(errors[errors["scheme"] == errors["scheme"].iloc[0]])
    payoff = make_payoff(case["contract"]["payoff"], case["contract"]["strikes"])
    table["european"] = [
        black_scholes(payoff, maturity, BlackScholes(spot, **case["market"]), np.array([spot]))[0]
        for maturity, spot in zip(table["maturity"], table["spot"], strict=True)
    ]
    return table


def error_columns(table: pd.DataFrame) -> list[str]:
    """The names of the log2 E columns, coarsest first."""
    return [column for column in table.columns if column.startswith("log2_error")]


def printed(column: str, value: float) -> str:
    """A cell, to the digits that the paper prints."""
    return f"{value:.3f}" if column in PRICES else f"{value:.1f}"


def row_labels(table: pd.DataFrame) -> list[str]:
    """The first two cells of each row in LaTeX, with a rule above each new maturity."""
    labels, previous = [], None
    for maturity, spot in zip(table["maturity"], table["spot"], strict=True):
        decimals = 2 if round(maturity, 2) == maturity else 4
        heading = "" if maturity == previous else f"\\hline {maturity:.{decimals}f}"
        labels.append(f"{heading} & {spot:g}")
        previous = maturity
    return labels


def to_latex(table: pd.DataFrame) -> str:
    """The table as a LaTeX `tabular`. It needs no package, so it fits the authors' manuscript."""
    errors = error_columns(table)
    grids = [rf"$C\approx{measured(column.removeprefix('log2_error_c'))}$" for column in errors]
    upper = ["", "", *grids[:-1], rf"\multicolumn{{2}}{{c|}}{{{grids[-1]}}}", "", ""]
    lower = ["$T$", "$S_0$", *[r"$\log_2(E)$"] * len(errors), "$f(S_0,0)$", "BS93", "European"]
    rows = [
        " & ".join([label, *(f"${printed(column, row[column])}$" for column in errors + PRICES)])
        for label, row in zip(row_labels(table), table.to_dict("records"), strict=True)
    ]
    body = " \\\\\n".join([" & ".join(upper), " & ".join(lower), "\\hline " + rows[0], *rows[1:]])
    return f"\\begin{{tabular}}{{lr|{'c' * len(errors)}r|rr}}\n{body}\n\\end{{tabular}}\n"


def compare(table: pd.DataFrame, source: str = "table1") -> pd.DataFrame:
    """A row for each cell of a published table that `table` has.

    It holds both values, whether they print alike, and how many units of the last digit part them.
    """
    rows, columns = published()[source]["rows"], published()[source]["columns"]
    theirs = pd.DataFrame(rows, columns=columns, dtype=float)
    cells = theirs.melt(KEYS, var_name="column", value_name="published").merge(
        table.melt(KEYS, var_name="column", value_name="ours")
    )
    apart = np.abs(_in_last_digits(cells, "ours") - _in_last_digits(cells, "published"))
    return cells.assign(agrees=apart == 0, units_apart=apart)


def _in_last_digits(cells: pd.DataFrame, side: str) -> NDArray[np.int_]:
    """One side's cells as whole numbers of their last printed digit: 19.997 becomes 19997."""
    texts = (printed(column, value) for column, value in cells[["column", side]].to_numpy())
    return np.array([int(text.replace(".", "")) for text in texts])


def groups(cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The `cells` that `compare` gives, split into closed forms, prices and errors."""
    return {
        "formulae": cells[cells["column"].isin(CLOSED_FORMS)],
        "prices": cells[cells["column"] == "price"],
        "errors": cells[cells["column"].str.startswith("log2_error")],
    }


def equal_as_printed(cells: pd.DataFrame) -> tuple[str, str]:
    """How many of the solver's entries print alike, as "59 of 60", and how many closed forms.

    The closed forms owe nothing to the solver, so they are counted apart.
    """
    is_formula = cells["column"].isin(CLOSED_FORMS)
    return count(cells["agrees"][~is_formula]), count(cells["agrees"][is_formula])


def tally(cells: pd.DataFrame, prefix: str = "") -> dict[str, str]:
    """How many compared cells of each kind print alike, as "44 of 45"."""
    return {f"{prefix}{name}": count(kind["agrees"]) for name, kind in groups(cells).items()}
