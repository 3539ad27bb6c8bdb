predicate fzn_inverse(array [int] of var int: f, array [int] of var int: g) =
  clauseway_inverse(f, clauseway_first(index_set(f)), g, clauseway_first(index_set(g)));
