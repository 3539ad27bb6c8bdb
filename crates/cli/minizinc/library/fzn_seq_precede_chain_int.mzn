predicate fzn_seq_precede_chain_int(array [int] of var int: x) =
  forall (term in x) (term <= length(x)) /\ clauseway_precedence([v | v in 1..length(x)], x);
