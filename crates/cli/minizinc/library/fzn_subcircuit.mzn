% Two spare nodes form the cycle when every real node is a self-loop.
predicate fzn_subcircuit(array [int] of var int: x) =
  let {
    int: first = clauseway_first(index_set(x));
    array [1..2] of var first + length(x)..first + length(x) + 1: spare;
  } in forall (next in x) (next in index_set(x)) /\ clauseway_subcircuit(array1d(x) ++ spare, first);
