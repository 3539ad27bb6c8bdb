predicate fzn_regular_nfa(
  array [int] of var int: x, int: Q, set of int: S, array [int, int] of set of int: d, int: q0, set of int: F
) = clauseway_regular(x, q0, [q | q in F], [[q, v, to][k] | q in 1..Q, v in S, to in d[q, v], k in 1..3]);
