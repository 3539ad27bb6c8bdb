% These are built in.

predicate bool_clause_reif(array [int] of var bool: x, array [int] of var bool: negated, var bool: r);
predicate array_int_maximum(var int: m, array [int] of var int: x);
predicate array_int_minimum(var int: m, array [int] of var int: x);
