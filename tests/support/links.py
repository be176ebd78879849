"""Follow the links of the site, as a reader with no network could."""

import html
import posixpath
import re
from urllib.parse import unquote, urlsplit


def reached_from_the_index(results):
    """Every file that links or pictures lead to. Each must be a file among the `results`."""
    reached, waiting = {"index.html"}, ["index.html"]
    while waiting:
        page = waiting.pop()
        text = (results / page).read_text()
        for tag, address in re.findall(r'<(a|img) [^>]*?(?:href|src)="([^"]*)"', text):
            scheme, _, path, _, fragment = urlsplit(html.unescape(address))
            if scheme == "data" or (scheme, tag) == ("https", "a") or not path:
                continue
            name = posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(path)))
            assert not name.startswith(("/", "..")), (page, address)
            assert (results / name).is_file(), (page, address)
            assert not fragment or f'id="{fragment}"' in (results / name).read_text()
            waiting += [name] if name.endswith(".html") and name not in reached else []
            reached.add(name)
    return reached
