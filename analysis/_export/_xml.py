"""What the GraphML and GEXF writers share."""

import re

from swarmgraph.analysis._export._columns import Scalar

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}

_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {space: f"&#{ord(space)};" for space in "\t\n\r"}
)
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escaped(value: Scalar) -> str:
    """A value as element text or inside double quotes. What XML forbids is spelled as in Python."""
    if isinstance(value, str):
        return _FORBIDDEN.sub(lambda found: ascii(found[0])[1:-1], value.translate(_ESCAPES))
    return repr(value).lower()
