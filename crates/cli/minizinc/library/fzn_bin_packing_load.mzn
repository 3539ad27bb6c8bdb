predicate fzn_bin_packing_load(
  array [int] of var int: load, array [int] of var int: bin, array [int] of int: w
) = clauseway_bin_loads(load, bin, w, clauseway_first(index_set(load))) /\ sum(load) = sum(w);
