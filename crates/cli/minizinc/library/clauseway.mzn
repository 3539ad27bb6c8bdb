% Clauseway's own predicates. FlatZinc forgets index sets, so `first` is an array's first index,
% and a matrix is passed row by row.

predicate clauseway_table(array [int] of var int: x, array [int] of int: rows);

% The edges are triples of a state, a value and a next state. They need not be deterministic.
predicate clauseway_regular(
  array [int] of var int: x, int: initial, array [int] of int: accepting, array [int] of int: edges);

predicate clauseway_precedence(array [int] of int: values, array [int] of var int: x);
predicate clauseway_circuit(array [int] of var int: x, int: first);

% Unlike MiniZinc's `subcircuit`, it needs a cycle of at least two nodes.
predicate clauseway_subcircuit(array [int] of var int: x, int: first);

predicate clauseway_inverse(array [int] of var int: f, int: first_f, array [int] of var int: g, int: first_g);
predicate clauseway_arg_max(array [int] of var int: x, int: first, var int: i);
predicate clauseway_arg_min(array [int] of var int: x, int: first, var int: i);

predicate clauseway_element2d(
  array [int] of var int: cells, int: columns, int: first_row, int: first_column,
  var int: i, var int: j, var int: v);

% It says nothing of the times at which no task runs.
predicate clauseway_cumulative(
  array [int] of var int: s, array [int] of var int: d, array [int] of var int: r, var int: b);

predicate clauseway_no_overlap(
  array [int] of var int: origins, array [int] of var int: lengths, int: dimensions, bool: zero_ignored);

predicate clauseway_bin_capacities(
  array [int] of int: c, array [int] of var int: bin, array [int] of int: w, int: first);
predicate clauseway_bin_loads(
  array [int] of var int: load, array [int] of var int: bin, array [int] of int: w, int: first);

function int: clauseway_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

function array [int] of var int: clauseway_pairs(array [int] of var int: x, array [int] of var int: y) =
  [[x[i], y[i]][k] | i in index_set(x), k in 1..2];
