"""What the GraphML and GEXF readers share."""

from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers.expat import ErrorString

from swarmgraph._network import MAX_EDGES
from swarmgraph.topologies._reading._source import Source

_CHUNK = 1 << 16
_TYPES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte", "biginteger"), int),
    **dict.fromkeys(("float", "double", "bigdecimal"), float),
    "boolean": lambda text: {"true": True, "1": True, "false": False, "0": False}[text.lower()],
}


def elements(source: Source, root: str) -> Iterator[tuple[bool, Element]]:
    """Each element as it opens (True) and closes (False), its tag stripped of any namespace.

    Tools disagree on the namespaces of both formats. A reader clears what it has used.
    """
    text = source.text.lstrip()
    skipped = source.text.count("\n", 0, len(source.text) - len(text))
    if "<!ENTITY" in text:
        raise source.error("the file defines XML entities, which are not supported")
    if text.count("<edge ") > MAX_EDGES:
        raise source.too_many_edges()
    parser: Any = XMLPullParser(("start", "end"))
    first = True
    try:
        for start in range(0, len(text) + _CHUNK, _CHUNK):
            if start < len(text):
                parser.feed(text[start : start + _CHUNK])
            else:
                parser.close()
            for event, element in parser.read_events():
                if event == "start":
                    element.tag = element.tag.rpartition("}")[2]
                if first and element.tag.lower() != root:
                    raise source.error(f"expected <{root}>, but this XML file is a <{element.tag}>")
                first = False
                yield event == "start", element
    except ParseError as error:
        cause = f"the XML is damaged or cut short ({ErrorString(error.code)})"
        raise source.error(cause, error.position[0] + skipped) from None


def typed(text: str, kind: str) -> Any:
    """`text` as the declared type, or as it stands if it is not one."""
    try:
        return _TYPES[kind.lower()](text.strip())
    except (KeyError, ValueError):
        return text
