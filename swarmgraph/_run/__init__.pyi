from ._file import (
    CAN_STAY_OPEN as CAN_STAY_OPEN,
    Contents as Contents,
    RunWriter as RunWriter,
    Saved as Saved,
)
from ._header import Header as Header, Progress as Progress
from ._history import GraphHistory as GraphHistory
from ._recorder import Recorder as Recorder
from ._run import Need as Need, Run as Run, contents_of as contents_of, has as has, load as load
from ._selection import Generations as Generations, select as select
from ._sequence import GraphSequence as GraphSequence, as_history as as_history
from ._snapshot import (
    bare_graph as bare_graph,
    node_arrays as node_arrays,
    snapshot as snapshot,
    write_nodes as write_nodes,
)
from ._state import (
    EdgeList as EdgeList,
    GraphState as GraphState,
    RecordedCrowding as RecordedCrowding,
    State as State,
    edge_changes as edge_changes,
)
