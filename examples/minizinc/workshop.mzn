% Jobs share a crew, and some must wait for others. Finish as early as possible.
include "cumulative.mzn";

int: crew;
array [int] of int: hours;
array [index_set(hours)] of int: hands;
array [int, 1..2] of int: before;

array [index_set(hours)] of var 0..sum(hours): start :: add_to_output;
var 0..sum(hours): finish :: add_to_output = max (j in index_set(hours)) (start[j] + hours[j]);

constraint cumulative(start, hours, hands, crew);
constraint forall (p in index_set_1of2(before)) (
  start[before[p, 1]] + hours[before[p, 1]] <= start[before[p, 2]]
);

solve minimize finish;
