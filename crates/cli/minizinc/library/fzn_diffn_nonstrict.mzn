predicate fzn_diffn_nonstrict(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy
) = clauseway_no_overlap(clauseway_pairs(x, y), clauseway_pairs(dx, dy), 2, true);
