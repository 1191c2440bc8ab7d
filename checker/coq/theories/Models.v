(** Evaluates a formula as [holds] does, but visits a shared subformula once in each rank, and goes
    through a range by halves, taking one rank for a whole stretch that is steady. *)

From Stabcert Require Export Stretches.

Section Sweep.
  Variables (test : Z -> bool) (is_steady : Z -> Z -> bool).
  Hypothesis steady : forall a b v, a <= v <= b -> is_steady a b = true -> test v = test a.

  (** In a short stretch it is cheaper to test every rank. *)
  Definition can_skip (a : Z) (count : positive) : bool :=
    if (32 <? count)%positive then is_steady a (a + Zpos count - 1) else false.

  (** Whether the test passes at [count] numbers from [a] on. *)
  Fixpoint sweep (a : Z) (count : positive) : bool :=
    if can_skip a count then test a else
    match count with
    | xH => test a
    | xO half => if sweep a half then sweep (a + Zpos half) half else false
    | xI half =>
        if test a then if sweep (a + 1) half then sweep (a + 1 + Zpos half) half else false else false
    end.

  Lemma skip_all a count : can_skip a count = true -> test a = over And a (a + Zpos count - 1) test.
  Proof.
    unfold can_skip; destruct (32 <? count)%positive; [|easy]; intros Steady.
    apply eq_true_iff_eq; rewrite over_all; split; [|intros All; apply All; lia].
    intros ? v Inside; now rewrite (steady _ _ _ Inside Steady).
  Qed.

  Lemma sweep_all count : forall a, sweep a count = over And a (a + Zpos count - 1) test.
  Proof.
    assert (Halves : forall a half, over And a (a + Zpos half~0 - 1) test =
      over And a (a + Zpos half - 1) test && over And (a + Zpos half) (a + Zpos half + Zpos half - 1) test).
    { intros; rewrite (over_split And _ _ (a + Zpos half - 1)) by lia; cbn [join fold_right].
      rewrite andb_true_r; do 2 f_equal; lia. }
    induction count as [half IH|half IH|]; intros a; cbn [sweep];
      (destruct (can_skip _ _) eqn:Skip; [now apply skip_all|]); rewrite ?IH.
    - rewrite (over_split And a _ a), over_one by lia.
      replace (a + Zpos half~1 - 1) with (a + 1 + Zpos half~0 - 1) by lia.
      rewrite Halves; cbn [join fold_right]; now rewrite andb_true_r.
    - now rewrite Halves.
    - now rewrite Z.add_simpl_r, over_one.
  Qed.
End Sweep.

Definition quickly_over (j : junction) (a b : Z) (rank : Z -> bool) is_steady : bool :=
  match b - a + 1 with
  | Zpos count => eqb (sweep (fun v => eqb (rank v) (neutral j)) is_steady a count) (neutral j)
  | _ => neutral j
  end.

Lemma quickly_over_is_over j a b rank is_steady :
  (forall a b v, a <= v <= b -> is_steady a b = true -> rank v = rank a) ->
  quickly_over j a b rank is_steady = over j a b rank.
Proof.
  intros Steady; unfold quickly_over; destruct (b - a + 1) eqn:Count; try (symmetry; apply over_empty; lia).
  rewrite sweep_all by (intros; f_equal; eauto).
  replace (a + Zpos p - 1) with b by lia; apply (equal_by_neutral j).
  rewrite over_neutral; setoid_rewrite <- (eqb_true_iff (rank _)); rewrite <- over_all.
  now destruct (over And _ _ _), j.
Qed.

Section Evaluate.
  Variables (M : interpretation) (is_calm : name -> Z -> Z -> bool).

  (** Beneath [depth] iterations, it falls back on [holds] itself. *)
  Fixpoint evaluate (depth : nat) (e : counters) : formula -> bool :=
    match depth with
    | O => holds M e
    | S depth =>
        traverse
          (fun _ f =>
             match f with
             | Iteration j a b body =>
                 Some (quickly_over j (value M e a) (value M e b)
                   (fun v => evaluate depth (push v e) body) (fun a b => is_steady M is_calm e a b body))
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

  Hypothesis calm : finds_runs M is_calm.

  Lemma evaluate_is_holds depth : forall e f, evaluate depth e f = holds M e f.
  Proof.
    induction depth as [|depth IH]; [easy|]; intros e.
    apply (traverse_ind _ _ (fun _ f truth => truth = holds M e f)).
    - intros _ f truth ?; conditions; rewrite quickly_over_is_over; [now apply over_ext|].
      intros; rewrite !IH; eauto using steady_ranks_agree.
    - intros _ [] truth _ Operands; cbn [operands map holds] in *; each_operand; try congruence.
      f_equal; now apply map_ext_Forall.
  Qed.

  Definition all_evaluate (root : list formula) : bool := forallb (evaluate 64 outside) root.

  Lemma all_evaluate_sound root : all_evaluate root = true -> forallb (holds M outside) root = true.
  Proof. unfold all_evaluate; rewrite !forallb_forall; intros H f; rewrite <- (evaluate_is_holds 64); auto. Qed.
End Evaluate.

(** Of an interpretation that is only a function, no run is known. *)
Definition satisfies (M : interpretation) : list formula -> bool := all_evaluate M (fun _ _ _ => false).
Definition lists_a_model (l : listing) : list formula -> bool :=
  all_evaluate (listed l) (fun p => in_one_run (rows l p)).

Lemma satisfies_sound M root : satisfies M root = true -> forallb (holds M outside) root = true.
Proof. now apply all_evaluate_sound. Qed.

Lemma listed_model_sound l root : lists_a_model l root = true -> forallb (holds (listed l) outside) root = true.
Proof. apply all_evaluate_sound, listing_finds_runs. Qed.
