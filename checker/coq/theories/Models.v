(** Evaluates a formula as [holds] does, but visits a shared subformula once in each rank, and goes
    through a range without listing it. *)

From Stabcert Require Export Traversal.

(** Whether the test passes at [count] numbers from [a] on. *)
Fixpoint sweep (test : Z -> bool) (a : Z) (count : positive) : bool :=
  match count with
  | xH => test a
  | xO half => if sweep test a half then sweep test (a + Zpos half) half else false
  | xI half =>
      if test a then if sweep test (a + 1) half then sweep test (a + 1 + Zpos half) half else false
      else false
  end.

Lemma sweep_all test count : forall a, sweep test a count = over And a (a + Zpos count - 1) test.
Proof.
  assert (Halves : forall a half, over And a (a + Zpos half~0 - 1) test =
    over And a (a + Zpos half - 1) test && over And (a + Zpos half) (a + Zpos half + Zpos half - 1) test).
  { intros; rewrite (over_split And _ _ (a + Zpos half - 1)) by lia; cbn [join fold_right].
    rewrite andb_true_r; do 2 f_equal; lia. }
  induction count as [half IH|half IH|]; intros a; cbn [sweep]; rewrite ?IH.
  - rewrite (over_split And a _ a), over_one by lia.
    replace (a + Zpos half~1 - 1) with (a + 1 + Zpos half~0 - 1) by lia.
    rewrite Halves; cbn [join fold_right]; now rewrite andb_true_r.
  - now rewrite Halves.
  - now rewrite Z.add_simpl_r, over_one.
Qed.

Definition quickly_over (j : junction) (a b : Z) (rank : Z -> bool) : bool :=
  match b - a + 1 with
  | Zpos count => eqb (sweep (fun v => eqb (rank v) (neutral j)) a count) (neutral j)
  | _ => neutral j
  end.

Lemma quickly_over_is_over j a b rank : quickly_over j a b rank = over j a b rank.
Proof.
  unfold quickly_over; destruct (b - a + 1) eqn:Count; try (symmetry; apply over_empty; lia).
  rewrite sweep_all; replace (a + Zpos p - 1) with b by lia; apply (equal_by_neutral j).
  rewrite over_neutral; setoid_rewrite <- (eqb_true_iff (rank _)); rewrite <- over_all.
  now destruct (over And _ _ _), j.
Qed.

(** Beneath [depth] iterations, it falls back on [holds] itself. *)
Fixpoint evaluate (depth : nat) (M : interpretation) (e : counters) : formula -> bool :=
  match depth with
  | O => holds M e
  | S depth =>
      traverse
        (fun _ f =>
           match f with
           | Iteration j a b body =>
               Some (quickly_over j (value M e a) (value M e b) (fun v => evaluate depth M (push v e) body))
           | _ => None
           end)
        (fun _ f truths =>
           match f, truths with
           | Junction j _, _ => join j truths
           | Not _, [x] => negb x
           | Binary c _ _, [x; y] => connect c x y
           | _, _ => holds M e f
           end)
        O
  end.

Lemma evaluate_is_holds depth M : forall e f, evaluate depth M e f = holds M e f.
Proof.
  induction depth as [|depth IH]; [easy|]; intros e.
  apply (traverse_ind _ _ (fun _ f truth => truth = holds M e f)).
  - intros _ f truth ?; conditions; rewrite quickly_over_is_over; now apply over_ext.
  - intros _ [] truth _ Operands; cbn [operands map holds] in *; each_operand; try congruence.
    f_equal; now apply map_ext_Forall.
Qed.

Definition satisfies (M : interpretation) (root : list formula) : bool := forallb (evaluate 64 M outside) root.

Lemma satisfies_sound M root : satisfies M root = true -> forallb (holds M outside) root = true.
Proof. unfold satisfies; rewrite !forallb_forall; intros H f; rewrite <- (evaluate_is_holds 64); auto. Qed.
