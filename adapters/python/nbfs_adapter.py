"""Long-lived adapter for PyPI's nbfs."""

import contextlib
import re
import sys
from importlib.metadata import version

from protocol import Request, UnsupportedError, serve

# The package prints a notice as it loads.
with contextlib.redirect_stdout(sys.stderr):
    from NBFS import NBFS
    from NBFS.lib.dictionary import dictionary

STATIC = dict(dictionary)
# The layout that `bin2xml` always puts in front of a tag.
INDENTATION = re.compile(r"\r\n *(?=<)")


def convert(request: Request) -> list[bytes]:
    dictionary.clear()
    dictionary.update(request.dictionary if request.format == "nbfx" else STATIC)
    [data] = request.inputs
    if request.op == "encode":
        if request.format == "nbfx":
            raise UnsupportedError("always encodes with the static dictionary")
        return [NBFS.xml2bin(data.decode())]
    xml = NBFS.bin2xml(data)
    if xml is False:
        raise ValueError("bin2xml returned False")
    return [INDENTATION.sub("", xml).encode()]


serve(f"nbfs {version('nbfs')}", ["nbfx", "nbfs"], ["dictionary", "encode"], convert)
