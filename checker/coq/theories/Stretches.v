(** A model is listed as runs, so a formula keeps its truth over long stretches of a counter.
    A term is linear in the counter: if its values at both ends of a stretch are in one run, all are. *)

From Stabcert Require Export Traversal.

Definition between (x y v : Z) : Prop := x <= v <= y \/ y <= v <= x.

(** The values of one symbol: a search tree that goes left below each pivot. *)
Inductive runs := Run (truth : bool) | Split (left : runs) (pivot : Z) (right : runs).

Fixpoint at_index (r : runs) (v : Z) : bool :=
  match r with
  | Run truth => truth
  | Split low pivot high => at_index (if v <? pivot then low else high) v
  end.

Fixpoint in_one_run (r : runs) (x y : Z) : bool :=
  match r with
  | Run _ => true
  | Split low pivot high =>
      if eqb (x <? pivot) (y <? pivot) then in_one_run (if x <? pivot then low else high) x y else false
  end.

Lemma one_run_one_value r x y v : in_one_run r x y = true -> between x y v -> at_index r v = at_index r x.
Proof.
  unfold between; induction r as [|low IHlow pivot high IHhigh]; [easy|]; cbn.
  destruct (Z.ltb_spec x pivot), (Z.ltb_spec y pivot), (Z.ltb_spec v pivot); cbn; auto; easy || lia.
Qed.

Lemma value_is_linear M e t : exists c k, forall v, value M (push v e) t = c + k * v.
Proof.
  with_strategy transparent [value] unfold value.
  induction (monomials t) as [|[x d] ms (c & k & IH)]; [exists (constant t), 0; cbn; lia|].
  destruct x as [n|[|i]]; [exists (c + d * Z.of_N (parameter M n)), k | exists c, (k + d) | exists (c + d * e i), k];
    intros v; specialize (IH v); cbn [fold_right fst snd lookup push]; lia.
Qed.

Lemma value_between M e t a b v :
  a <= v <= b -> between (value M (push a e) t) (value M (push b e) t) (value M (push v e) t).
Proof.
  destruct (value_is_linear M e t) as (c & k & H); rewrite !H; unfold between.
  destruct (Z.le_ge_cases 0 k); [left|right]; nia.
Qed.

Section Steady.
  Variables (M : interpretation) (is_calm : name -> Z -> Z -> bool).

  (** Whether no atom and no comparison of a body changes while its counter goes from [a] to [b]. *)
  Definition is_steady (e : counters) (a b : Z) : formula -> bool :=
    let at_ends (test : Z -> Z -> bool) t := test (value M (push a e) t) (value M (push b e) t) in
    traverse
      (fun _ f => match f with Iteration _ _ _ _ => Some (is_closed f) | _ => None end)
      (fun _ f inner =>
         match f with
         | Atom p (Some t) => at_ends (is_calm p) t
         | Comparison t => at_ends (fun x y => eqb (0 <=? x) (0 <=? y)) t
         | Iteration _ _ _ _ => false
         | _ => join And inner
         end)
      O.

  Definition finds_runs : Prop :=
    forall p x y v, is_calm p x y = true -> between x y v -> atom M p (Some v) = atom M p (Some x).

  Lemma steady_ranks_agree e a b v f : finds_runs -> a <= v <= b ->
    is_steady e a b f = true -> holds M (push v e) f = holds M (push a e) f.
  Proof.
    intros Calm Inside; revert f.
    apply (traverse_ind _ _ (fun _ f steady => steady = true -> holds M (push v e) f = holds M (push a e) f)).
    - intros _ f steady ? ->; conditions; now rewrite (holds_closed M (push v e)), (holds_closed M (push a e)).
    - intros _ [p [t|]|t|g|j fs|c g h|] steady _ IH Steady; cbn [holds operands option_map] in *; try easy.
      + apply (Calm _ _ _ _ Steady), value_between, Inside.
      + generalize (value_between M e t a b v Inside) Steady; unfold between; compare_numbers; easy.
      + apply (join_neutral And) in Steady; cbn [map] in Steady; each_operand; f_equal; auto.
      + apply (join_neutral And) in Steady; rewrite Forall_map, Forall_forall in *.
        f_equal; apply map_ext_in; auto.
      + apply (join_neutral And) in Steady; cbn [map] in Steady; each_operand; f_equal; auto.
  Qed.
End Steady.

Record listing := Listing { values : name -> N; flags : name -> bool; rows : name -> runs }.

Definition listed (l : listing) : interpretation := {|
  parameter := values l;
  atom p index := match index with Some v => at_index (rows l p) v | None => flags l p end |}.

Lemma listing_finds_runs l : finds_runs (listed l) (fun p => in_one_run (rows l p)).
Proof. intros p x y v; apply one_run_one_value. Qed.
