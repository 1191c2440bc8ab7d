(** Witnesses: cutting-plane derivations over the integers. *)

From Stabcert Require Export Steps.

Section Derivation.
  Variables (N : node) (negated_goal : term).

  Definition premise_term (earlier : list term) (p : premise) : option term :=
    match p with
    | Known f => require member f N && is_closed f; inequality f
    | Natural n => Some (var (Param n))
    | NegatedGoal => Some negated_goal
    | Earlier k => nth_error earlier k
    end.

  Fixpoint total (earlier : list term) (ps : list (Z * premise)) : option term :=
    match ps with
    | [] => Some (number 0)
    | (k, p) :: rest =>
        require 0 <? k;
        let? t := premise_term earlier p in
        let? others := total earlier rest in
        Some (plus_times others k t)
    end.

  Definition is_absurd (t : term) : bool :=
    match monomials t with [] => constant t <? 0 | _ => false end.

  Fixpoint derives_absurdity (earlier : list term) (w : witness) : bool :=
    match w with
    | [] => existsb is_absurd (firstn 1 (rev earlier))
    | s :: rest =>
        match (let? t := total earlier (parts s) in divided t (divisor s)) with
        | Some t => derives_absurdity (earlier ++ [t]) rest
        | None => false
        end
    end.

  (** Where the goal fails, every premise is at least 0, and so is every sum. *)
  Variables (M : interpretation) (e : counters).
  Hypotheses (Model : models M N) (Fails : 0 <= value M e negated_goal).
  Notation all_nonnegative := (Forall (fun t => 0 <= value M e t)).

  Lemma premise_nonnegative earlier p t :
    all_nonnegative earlier -> premise_term earlier p = Some t -> 0 <= value M e t.
  Proof.
    rewrite Forall_forall; destruct p; cbn [premise_term]; intros Earlier ?; conditions.
    - apply Z.leb_le; rewrite <- (holds_inequality M e f), holds_closed; eauto using member_holds.
    - calculate; lia.
    - easy.
    - eauto using nth_error_In.
  Qed.

  Lemma total_nonnegative earlier ps : forall t,
    all_nonnegative earlier -> total earlier ps = Some t -> 0 <= value M e t.
  Proof.
    induction ps as [|[k p] ps IH]; cbn [total]; intros t Earlier ?; conditions; calculate; [easy|].
    apply Z.add_nonneg_nonneg, Z.mul_nonneg_nonneg; eauto using premise_nonnegative.
    now apply Z.lt_le_incl, Z.ltb_lt.
  Qed.

  Lemma nothing_absurd_is_derived w : forall earlier,
    all_nonnegative earlier -> derives_absurdity earlier w = true -> False.
  Proof.
    induction w as [|s w IH]; cbn [derives_absurdity]; intros earlier Earlier H.
    - apply Forall_rev in Earlier; destruct (rev earlier) as [|t ?]; [easy|].
      apply Forall_inv in Earlier as Sign.
      cbn in H; rewrite orb_false_r in H; unfold is_absurd in H; conditions.
      rewrite value_constant in Sign by easy; apply Z.ltb_lt in H; lia.
    - conditions; revert H; apply IH, Forall_app; repeat constructor; [easy|].
      eapply divided_keeps_sign; eauto using total_nonnegative.
  Qed.
End Derivation.

(** Whether [w] shows [l >= r]. *)
Definition shows (N : node) (w : witness) (l r : term) : bool :=
  derives_absurdity N (plus (minus r l) (-1)) [] w.

Lemma shows_sound M N w l r : models M N -> shows N w l r = true -> forall e, value M e r <= value M e l.
Proof.
  intros Model H e; apply Z.nlt_ge; intros Fails; revert H.
  apply (nothing_absurd_is_derived _ _ M e); [easy | calculate; lia | easy].
Qed.

(** Puts in the place of each accepted witness what it shows at the counters [e]. *)
Ltac witnesses e :=
  repeat match goal with Model : models ?M ?N, H : shows ?N _ _ _ = true |- _ =>
    apply (fun H => shows_sound M N _ _ _ Model H e) in H; autorewrite with meaning in H
  end.

Global Opaque shows.
