"""Show a figure in a notebook in the article's style, and with alternative text."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterMathtext

from mpdata_replication.core.drawing import style
from mpdata_replication.core.style import plain_log_ticks
from mpdata_replication.documents.pages.markup import Html, image


def png_of(figure: Figure) -> bytes:
    """The figure as the contents of a PNG file."""
    figure.savefig(png := io.BytesIO(), format="png", dpi=110, metadata={"Software": None})
    return png.getvalue()


def as_html(figure: Figure, alt: str) -> Html:
    """The figure as an image. A reader who cannot see it gets its title, and then `alt`."""
    words = ". ".join(filter(None, [*figure.get_suptitle().splitlines(), alt]))
    return image(png_of(figure), words)


@contextmanager
def picture(alt: str, inches: tuple[float, float] = (7.5, 4.5)) -> Iterator[Figure]:
    """Give an empty figure to draw on, and then show it. `alt` says what the picture shows."""
    with style():
        figure = Figure(figsize=inches)
        yield figure
        _spell_out_powers_of_ten(figure)
        display({"text/html": str(as_html(figure, alt)), "text/plain": alt}, raw=True)


def _spell_out_powers_of_ten(figure: Figure) -> None:
    """Our style sets no text as mathematics, which matplotlib's own logarithmic ticks need."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
            plain_log_ticks(axis, at=(1,))
