(** Iterations, taken apart by rank. *)

From Stabcert Require Export Witnesses.

(** The most ranks that one step may write out. It guards memory, and no proof uses it. *)
Definition most_ranks : Z := 4194304.

(** [b - a], which must be a constant. *)
Definition distance (a b : term) : option Z :=
  let d := minus b a in
  match monomials d with [] => require constant d <=? most_ranks; Some (constant d) | _ => None end.

Lemma distance_sound M e a b d : distance a b = Some d -> value M e b = value M e a + d.
Proof.
  unfold distance; intros; conditions; rewrite <- (value_constant M e) by easy; calculate; lia.
Qed.

(** The body at [first], [first + 1], ...: [count] ranks in all. *)
Definition ranks (body : formula) (first : term) (count : Z) : list formula :=
  map (fun k => rank body (plus first k)) (range 0 (count - 1)).

Lemma holds_ranks M e j body first count last :
  last = value M e first + count - 1 ->
  join j (map (holds M e) (ranks body first count)) =
  over j (value M e first) last (fun v => holds M (push v e) body).
Proof.
  intros ->; unfold ranks; rewrite map_map, fold_over.
  apply (over_reindexed (fun k => value M e first + k) (fun v => v - value M e first));
    intros; calculate; easy || lia.
Qed.

(** The iteration without its last rank, and that rank. *)
Definition peel (j : junction) (a b : term) (body : formula) : list formula :=
  [Iteration j a (plus b (-1)) body; rank body b].

Definition unfolded (N : node) (f : formula) (how : unfolding) : option formula :=
  match f with
  | Iteration j a b body =>
      match how with
      | Last w => require shows N w b a; Some (Junction j (peel j a b body))
      | Empty w => require shows N w a (plus b 1); Some (boolean (neutral j))
      | All => let? count := distance a (plus b 1) in Some (junct j (ranks body a count))
      end
  | _ => None
  end.

Lemma unfolded_sound M N f how g e :
  models M N -> unfolded N f how = Some g -> holds M e g = holds M e f.
Proof.
  unfold unfolded, peel; intros; conditions; witnesses e; calculate.
  - symmetry; now apply over_last.
  - symmetry; apply over_empty; lia.
  - apply holds_ranks; erewrite <- distance_sound by eassumption; calculate; lia.
Qed.

Definition unfold (N : node) (f : formula) (how : unfolding) : option (list (list formula)) :=
  let? g := unfolded N f how in Some [[Binary Iff f g]].

Lemma unfold_sound M N f how children :
  models M N -> unfold N f how = Some children -> some_child_holds M children.
Proof.
  unfold unfold; intros; conditions; calculate; erewrite <- (unfolded_sound M N f how) by eassumption.
  truth_table.
Qed.
