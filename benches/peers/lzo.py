"""Times the system liblzo2's safe decoder in-process: lzo.py CONTAINER PLAIN.

Checks that it gives PLAIN, then answers each line of input with the mean seconds of one call.
"""

import ctypes
import ctypes.util
import statistics
import sys
import time
from pathlib import Path

TURN_SECONDS: float = 0.15
TRAILER: int = 4


def time_once(library: ctypes.CDLL, stream: bytes, out: ctypes.Array[ctypes.c_char]) -> float:
    room = ctypes.c_size_t(len(out))
    arguments = (stream, ctypes.c_size_t(len(stream)), out, ctypes.byref(room), None)
    start = time.perf_counter()
    status = library.lzo1x_decompress_safe(*arguments)
    seconds = time.perf_counter() - start
    if status != 0 or room.value != len(out):
        sys.exit(f"liblzo2 gave status {status} after {room.value} bytes")
    return seconds


def main() -> None:
    name = ctypes.util.find_library("lzo2")
    if name is None:
        sys.exit("liblzo2 is not installed")
    library = ctypes.CDLL(name)
    container, plain = (Path(path).read_bytes() for path in sys.argv[1:])
    stream, out = container[:-TRAILER], ctypes.create_string_buffer(len(plain))
    time_once(library, stream, out)
    if out.raw != plain:
        sys.exit("liblzo2 gave other content")
    for _ in sys.stdin:
        samples: list[float] = []
        while sum(samples) < TURN_SECONDS:
            samples.append(time_once(library, stream, out))
        print(statistics.mean(samples), flush=True)


if __name__ == "__main__":
    main()
