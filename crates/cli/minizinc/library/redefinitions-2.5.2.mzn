% Reading a matrix at variable indices.

predicate array_var_int_element2d_nonshifted(var int: i, var int: j, array [int, int] of var int: m, var int: v) =
  clauseway_element2d(
    array1d(m), card(index_set_2of2(m)), min(index_set_1of2(m)), min(index_set_2of2(m)), i, j, v);

predicate array_var_bool_element2d_nonshifted(var int: i, var int: j, array [int, int] of var bool: m, var bool: v) =
  array_var_bool_element(clauseway_cell(i, j, index_set_1of2(m), index_set_2of2(m)), array1d(m), v);

predicate array_var_float_element2d_nonshifted(
  var int: i, var int: j, array [int, int] of var float: m, var float: v
) = array_var_float_element(clauseway_cell(i, j, index_set_1of2(m), index_set_2of2(m)), array1d(m), v);

predicate array_var_set_element2d_nonshifted(
  var int: i, var int: j, array [int, int] of var set of int: m, var set of int: v
) = array_var_set_element(clauseway_cell(i, j, index_set_1of2(m), index_set_2of2(m)), array1d(m), v);

% A cell's position in row-major order, counted from 1.
function var int: clauseway_cell(var int: i, var int: j, set of int: rows, set of int: columns) =
  (i - min(rows)) * card(columns) + j - min(columns) + 1;
