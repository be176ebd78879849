"""The `mpdata-pricing` command."""

import argparse
import gc
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from mpdata_pricing import BlackScholes, Call, Corridor, Digital, Option, Put, price
from mpdata_pricing.finance.payoffs import Payoff
from mpdata_pricing.pricing.price import MAX_WORK
from mpdata_pricing.pricing.quote import Quote

PAYOFFS: dict[str, Any] = {"call": Call, "put": Put, "digital": Digital, "corridor": Corridor}
MARKET = "--spot 100 --maturity 0.5 --rate 0.08 --volatility 0.2"
PRICE_EXAMPLES = f"""examples:
  mpdata-pricing price put --exercise american --strike 100 {MARKET}
  mpdata-pricing price corridor --strike 75 125 {MARKET} --json
  mpdata-pricing price call --strike 110 {MARKET} --tolerance 1e-5 --plot call.png"""
REPRODUCE_EXAMPLES = """Any further arguments go to Snakemake.

examples:
  mpdata-pricing reproduce study
  mpdata-pricing reproduce study --configfile mine.yaml
  mpdata-pricing reproduce study extensions"""


class _Parser(argparse.ArgumentParser):
    """Keeps examples as they are laid out, and errors to one line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message} (see {self.prog} --help)\n")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number: write a fraction with a decimal point, as 0.05 for 5%"
        ) from None


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="mpdata-pricing",
        description="Price options with MPDATA, or reproduce Arabas & Farhat's paper.",
        epilog=PRICE_EXAMPLES + "\n  mpdata-pricing reproduce study",
    )
    commands = parser.add_subparsers(dest="command", required=True)
    build = commands.add_parser(
        "reproduce", help="build the paper's results", epilog=REPRODUCE_EXAMPLES
    )
    build.add_argument("DIR", nargs="?", default=".", help="where to make results/ (default: here)")

    one = commands.add_parser("price", help="price one contract", epilog=PRICE_EXAMPLES)
    one.add_argument("payoff", choices=PAYOFFS, type=str.lower)
    one.add_argument(
        "--exercise", choices=("european", "american"), type=str.lower, default="european"
    )
    one.add_argument("--strike", type=_number, nargs="+", required=True, help="two for a corridor")
    required = {
        "spot": "today's price of the asset",
        "maturity": "in years",
        "rate": "continuous, per year: 0.05 is 5%%",
        "volatility": "per root year: 0.2 is 20%%",
    }
    for name, text in required.items():
        one.add_argument(f"--{name}", type=_number, required=True, help=text)
    one.add_argument("--dividend", type=_number, default=0.0, help="continuous yield (default: 0)")
    one.add_argument("--tolerance", type=_number, help="absolute (default: 1e-5 of spot or strike)")
    one.add_argument(
        "--max-work", type=_number, default=MAX_WORK, help="in cell-steps (default: %(default).0e)"
    )
    one.add_argument("--json", action="store_true", help="print JSON, with the curve and boundary")
    one.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the curve, as .png, .pdf or .svg"
    )
    return parser


def _payoff(kind: str, strikes: list[float]) -> Payoff:
    if len(strikes) != (wanted := 2 if kind == "corridor" else 1):
        raise ValueError(f"--strike takes {wanted} for a {kind}, not {len(strikes)}")
    payoff: Payoff = PAYOFFS[kind](*strikes)
    return payoff


def _as_json(quote: Quote) -> str:
    boundary = quote.exercise_boundary
    arrays = boundary and {name: array.tolist() for name, array in vars(boundary).items()}
    curve = {"spots": quote.spots.tolist(), "values": quote.values.tolist()}
    return json.dumps(quote._figures() | curve | {"exercise_boundary": arrays}, allow_nan=False)


def _price(given: argparse.Namespace) -> None:
    payoff = _payoff(given.payoff, given.strike)
    option = Option(payoff, given.maturity, given.exercise)
    market = BlackScholes(given.spot, given.rate, given.volatility, given.dividend)
    quote = price(option, market, tolerance=given.tolerance, max_work=given.max_work)
    print(_as_json(quote) if given.json else quote)
    if given.plot:
        from mpdata_pricing.plot import plot

        plot(quote, payoff, market.spot, given.plot)


def _attach_negative_numbers(words: list[str]) -> list[str]:
    """argparse would take the value in `--rate -1e-3` for another flag."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1].startswith("--") and word[:1] == "-" and word[1:2].isdigit():
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command; return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words[:1] == ["reproduce"] and not {"-h", "--help"} & set(words):
            gc.set_threshold(100_000)  # collecting during these imports would add half a second
            from mpdata_replication.harness.launch import reproduce

            named = len(words) > 1 and not words[1].startswith("-")
            return reproduce(Path(words[1] if named else "."), words[1 + named :])
        _price(_parser().parse_args(_attach_negative_numbers(words)))
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    return 0
