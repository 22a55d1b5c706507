"""Long-lived adapter for Python's gzip module."""

import gzip
import platform

from protocol import Request, serve


def convert(request: Request) -> list[bytes]:
    [data] = request.inputs
    return [gzip.compress(data) if request.op == "encode" else gzip.decompress(data)]


serve(f"Python {platform.python_version()} gzip", ["gzip"], ["encode"], convert)
