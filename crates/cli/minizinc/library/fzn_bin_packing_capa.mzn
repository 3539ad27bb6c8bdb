predicate fzn_bin_packing_capa(array [int] of int: c, array [int] of var int: bin, array [int] of int: w) =
  clauseway_bin_capacities(c, bin, w, clauseway_first(index_set(c)));
