"""The tuning constants of branch, cut and price. No value of them can make a bound false."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ColumnsParams:
    """Work is counted in labels looked at, of which there are about 200 million in a second."""

    # The first duals
    first_arcs: int = 6  # into and out of each customer; others follow by their reduced cost
    first_rounds: int = 26  # of cuts
    first_pairs: int = 220_000  # of nodes, summed over those rounds

    # Column generation
    smoothing: float = 0.7  # the weight of the best duals so far
    box_width: float = 0.3  # of the mean dual of a customer, to each side
    box_growth: float = 2.0
    columns_a_round: int = 100
    max_columns: int = 800  # in the master, beyond which it is thinned
    kept_columns: int = 400  # by thinning
    convergence: float = 0.08  # the share of the gap that may remain between the bound and the master's value
    heuristic_convergence: float = 0.2  # the same, after which pricing gets more thorough
    max_gap: float = 0.05  # relative: for both, a wider gap counts as this

    # How thoroughly to price
    margins: tuple[float, ...] = (0.2, 0.8, 1.6)  # of heuristic pricing, in mean duals of a customer
    master_work: int = 12  # of one solve, for each row and column
    min_master_work: int = 1_000_000
    max_heuristic_share: float = 0.3  # of the work of exact pricing
    bound_share: float = 0.3  # of the work since the last exact pricing, which the next may take

    # Labelling
    ng_size: int = 6  # at first
    max_ng_size: int = 12  # up to which cycles are forbidden without need
    sweeps: int = 32  # over the whole range of the main resource
    first_labels: int = 500  # that fit at each node; the room grows as needed
    exact_buckets: int = 64  # of the last resource
    heuristic_buckets: int = 16
    heuristic_arcs: int = 25  # into and out of each customer
    dormant_rules: bool = True
    min_excess: float = 0.05  # of a dormant rule's limit, over the master's routes, that wakes it before the cuts do

    # Cuts
    capacity_cuts: int = 30  # a round
    min_capacity_violation: float = 0.05
    subset_rows: int = 40  # a round
    subset_rows_a_customer: int = 4  # a round
    min_subset_violation: float = 0.05
    max_subset_rows: int = 250
    max_cutting_work: int = 100_000_000  # of exact pricing, beyond which neither subset rows nor ng-sets grow
    min_gain: float = 0.03  # the share of the gap that a round must close
    root_poor_rounds: int = 3  # that close less, after which the node is split
    node_poor_rounds: int = 1

    # Fixing and enumeration
    refixing_share: float = 0.85  # fixing is repeated once the gap has shrunk to this share
    max_fixing_gap: float = 0.1  # relative
    fixing_work: int = 25  # times that of exact pricing
    enumeration: bool = True
    enumerated_labels: int = 300_000
    labels_to_enumerate: int = 10  # are expected at least, for each label that fixing has left
    reenumeration_share: float = 0.7

    # The tree
    strong_branching_rows: int = 10
    strong_branching_iterations: int = 60

    # The worst route
    limit_step: float = 0.5  # the share of the gap by which the next limit exceeds the bound
    last_limit_gap: float = 0.01  # relative: from here, the limit is just below the incumbent
