"""What the two applications share."""

from swarmgraph.applications._shared._application import (
    Application as Application,
    compiled as compiled,
    inner as inner,
)
from swarmgraph.applications._shared._lines import (
    LARGEST_NUMBER as LARGEST_NUMBER,
    Line as Line,
    read_lines as read_lines,
    stem as stem,
)
