"""The names of the columns in a comparison's table of runs."""

KEYS = ("problem", "contender", "seed")
SETTINGS = (
    *("algorithm", "topology", "motion", "archive"),
    *("size", "grid", "generations", "evaluations"),
)
# As `analysis.metrics` gives them.
GRAPH_METRICS = (
    *("mean_degree", "clustering", "clustering_random", "path_length", "path_length_random"),
    *("efficiency", "components", "sigma", "omega", "propensity"),
)
# A run's row has the last value of `FINAL`, and the second half's mean of `AVERAGED`.
FINAL = ("igd_plus", "hypervolume", "best", "front_size")
AVERAGED = ("small_world", "connected", *GRAPH_METRICS, "turnover", "diversity")
METRICS = (*FINAL, *AVERAGED)
NOTES = ("feasible", "invalid_evaluations", "reference_point", "version", "error")
RESERVED = frozenset((*KEYS, *SETTINGS, *METRICS, *NOTES))
