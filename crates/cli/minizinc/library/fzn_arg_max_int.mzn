predicate fzn_maximum_arg_int(array [int] of var int: x, var int: i) =
  clauseway_arg_max(x, clauseway_first(index_set(x)), i);
