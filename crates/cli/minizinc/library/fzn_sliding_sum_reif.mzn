% The standard decomposition introduces unbounded integers.
predicate fzn_sliding_sum_reif(int: low, int: up, int: width, array [int] of var int: x, var bool: b) =
  b <-> forall (i in index_set(x) where i + width - 1 <= max(index_set(x))) (
    sum (j in i..i + width - 1) (x[j]) in low..up
  );
