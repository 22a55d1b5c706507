"""Long-lived adapter for PyPI's wcf."""

import io
from importlib.metadata import version

# Importing these registers their records.
import wcf.records.attributes
import wcf.records.elements
import wcf.records.text
from wcf.dictionary import dictionary

from protocol import Request, serve

STATIC = dict(dictionary)


class Unindented(io.StringIO):
    """Drops the layout that `print_records` always adds, which it writes at the start of a call."""

    def write(self, text: str) -> int:
        tag = text.removeprefix("\n").lstrip(" ")
        is_layout = tag.startswith("<") or (text.startswith("\n") and not tag)
        return super().write(tag if is_layout else text)


def convert(request: Request) -> list[bytes]:
    dictionary.clear()
    dictionary.update(request.dictionary if request.format == "nbfx" else STATIC)
    [data] = request.inputs
    xml = Unindented(newline="")
    wcf.records.print_records(wcf.records.base.Record.parse(io.BytesIO(data)), fp=xml)
    return [xml.getvalue().encode()]


serve(f"wcf {version('wcf')}", ["nbfx", "nbfs"], ["dictionary"], convert)
