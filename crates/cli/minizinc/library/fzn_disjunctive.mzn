predicate fzn_disjunctive(array [int] of var int: s, array [int] of var int: d) =
  forall (length in d) (length >= 0) /\ clauseway_no_overlap(s, d, 1, true);
