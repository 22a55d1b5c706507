"""The long-lived adapter protocol, for the adapters in this folder."""

import contextlib
import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass


class UnsupportedError(Exception):
    pass


@dataclass(frozen=True)
class Request:
    op: str
    format: str
    inputs: list[bytes]
    dictionary: dict[int, str]


def serve(
    name: str,
    formats: Sequence[str],
    capabilities: Sequence[str],
    convert: Callable[[Request], list[bytes]],
) -> None:
    """Answers requests until the input ends.

    `convert` raises `UnsupportedError` to skip a request; any other exception is a refusal.
    """
    send(protocol=1, name=name, formats=formats, capabilities=capabilities)
    for line in sys.stdin.buffer:
        fields = json.loads(line)
        inputs = [bytes.fromhex(text) for text in fields["inputs"]]
        dictionary = {int(key): text for key, text in fields.get("dictionary", {}).items()}
        try:
            # Whatever a library prints must stay out of the replies.
            with contextlib.redirect_stdout(sys.stderr):
                outputs = convert(Request(fields["op"], fields["format"], inputs, dictionary))
        except UnsupportedError as error:
            send(id=fields["id"], outcome="unsupported", message=str(error))
        except Exception as error:  # noqa: BLE001
            send(id=fields["id"], outcome="refuse", message=ascii(error))
        else:
            send(id=fields["id"], outcome="accept", outputs=[output.hex() for output in outputs])


def send(**message: object) -> None:
    print(json.dumps(message), flush=True)
