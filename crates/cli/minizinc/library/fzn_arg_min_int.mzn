predicate fzn_minimum_arg_int(array [int] of var int: x, var int: i) =
  clauseway_arg_min(x, clauseway_first(index_set(x)), i);
