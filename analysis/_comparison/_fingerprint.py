"""The digest of a problem or a rule that changes when its code or data change."""

from swarmgraph._base import fingerprint as fingerprint
