% The standard decomposition goes through running totals, whose domains grow with the list.
predicate fzn_sliding_sum(int: low, int: up, int: width, array [int] of var int: x) =
  forall (i in index_set(x) where i + width - 1 <= max(index_set(x))) (
    sum (j in i..i + width - 1) (x[j]) in low..up
  );
