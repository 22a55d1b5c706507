"""Long-lived adapter for PyPI's pynettcp. Its writer takes no XML, so only decoding is tested."""

from importlib.metadata import version

from pynettcp.nbfs import SessionCodec
from pynettcp.nbfx import BinaryXmlReader, StaticDictionary
from pynettcp.xmltree import events_to_string

from protocol import Request, serve

NO_SESSION_QUOTA = 2**31


class OwnDictionary(StaticDictionary):
    def __init__(self, entries: dict[int, str]) -> None:
        self.entries = entries

    def lookup(self, wire_id: int) -> str:
        return self.entries[wire_id]


def convert(request: Request) -> list[bytes]:
    if request.format == "nbfse":
        session = SessionCodec(NO_SESSION_QUOTA)
        documents = [session.decode(message) for message in request.inputs]
    else:
        dictionary = OwnDictionary(request.dictionary) if request.format == "nbfx" else None
        documents = [BinaryXmlReader(data, dictionary).read() for data in request.inputs]
    return [events_to_string(events).encode() for events in documents]


formats = ["nbfx", "nbfs", "nbfse"]
serve(f"pynettcp {version('pynettcp')}", formats, ["dictionary", "session"], convert)
