(** The rules that replace a subformula by one that equals it at every value of the counters. *)

From Stabcert Require Export Unfolding Constants.

Definition any_of (cases : list (list formula)) : formula := Junction Or (map (Junction And) cases).

(** Tau1, Shannon's expansion. *)
Definition split_on (pivot f : formula) : formula :=
  any_of [[pivot; given pivot f]; [neg pivot; given (neg pivot) f]].

Lemma holds_split_on M e pivot f : holds M e (split_on pivot f) = holds M e f.
Proof.
  unfold split_on, any_of; calculate; destruct (holds M e pivot) eqn:E.
  - rewrite (holds_given M e pivot) by easy; truth_table.
  - rewrite (holds_given M e (neg pivot)) by (calculate; now rewrite E); truth_table.
Qed.

(** For Tau5 and Tau8: the body with [t + sign * i] for its counter [i]. *)
Definition reindexed (t : term) (sign : Z) : formula -> formula :=
  set_counters (fun k => match k with O => plus_times (lifted 1 t) sign (counter 0) | _ => counter k end).

Lemma holds_reindexed M e t sign body v :
  holds M (push v e) (reindexed t sign body) = holds M (push (value M e t + sign * v) e) body.
Proof. apply holds_set_counters; intros [|k]; now calculate. Qed.

(** Tau10: the ranks before [c], the iteration over [c..d], and the ranks after [d]. *)
Definition align (N : node) j a b body (c d : term) (w : witness) : option formula :=
  require shows N w d (plus c (-1));
  let? early := distance a c in
  let? late := distance d b in
  require (0 <=? early) && (0 <=? late);
  Some (junct j (ranks body a early ++ [Iteration j c d body] ++ ranks body (plus d 1) late)).

Lemma align_sound M N j a b body c d w g e :
  models M N -> align N j a b body c d w = Some g -> holds M e g = holds M e (Iteration j a b body).
Proof.
  unfold align; intros; conditions; witnesses e.
  repeat match goal with
  | H : distance _ _ = _ |- _ => apply (distance_sound M e) in H
  | H : (_ <=? _) = true |- _ => apply Z.leb_le in H
  end.
  rewrite holds_junct, !map_app, join_app, (join_app j (map _ [_])).
  rewrite (holds_ranks M e j body a _ (value M e c - 1)) by lia.
  rewrite (holds_ranks M e j body (plus d 1) _ (value M e b)) by (calculate; lia).
  calculate; rewrite join_one, <- over_split by lia.
  rewrite (over_split j (value M e a) (value M e b) (value M e c - 1)) by lia.
  now rewrite Z.sub_add.
Qed.

(** The [t] of a formula that says [i >= t] of the innermost counter [i], seen from outside. *)
Definition turning_point (bound : formula) : option term :=
  let? u := inequality bound in
  let t := on_counters (fun k => match k with O => number 0 | S k => counter k end) (times (-1) u) in
  require same_term u (minus (counter 0) (lifted 1 t)); Some t.

Lemma turning_point_sound M e bound t v :
  turning_point bound = Some t -> holds M (push v e) bound = (value M e t <=? v).
Proof.
  unfold turning_point; destruct (inequality bound) as [u|] eqn:E; [|easy].
  rewrite (holds_inequality _ _ _ _ E); generalize (on_counters
    (fun k => match k with O => number 0 | S k => counter k end) (times (-1) u)); intros t'.
  destruct (same_term _ _) eqn:Same; [|easy]; apply same_term_eq in Same as ->.
  intros [= ->]; calculate; compare_numbers.
Qed.

(** The bound is true on the whole range, or false on it, or turns true at [t] within it. *)
Definition separate j a b body (bound : formula) (t : term) : formula :=
  let (before, after) := (given (neg bound) body, given bound body) in
  let (early, late) := (at_least a t, neg (at_least b t)) in
  any_of [
    [early; Iteration j a b after];
    [late; Iteration j a b before];
    [Junction And [neg early; neg late];
     Junction j [Iteration j a (plus t (-1)) before; Iteration j t b after]]].

Lemma holds_separate M e j a b body bound t :
  turning_point bound = Some t ->
  holds M e (separate j a b body bound t) = holds M e (Iteration j a b body).
Proof.
  intros Turn; set (at_rank f v := holds M (push v e) f).
  assert (After : forall x y, value M e t <= x ->
    over j x y (at_rank (given bound body)) = over j x y (at_rank body)).
  { intros; apply over_ext; intros; apply holds_given.
    rewrite (turning_point_sound _ _ _ _ _ Turn); compare_numbers. }
  assert (Before : forall x y, y < value M e t ->
    over j x y (at_rank (given (neg bound) body)) = over j x y (at_rank body)).
  { intros; apply over_ext; intros; apply holds_given.
    rewrite holds_neg, (turning_point_sound _ _ _ _ _ Turn); compare_numbers. }
  unfold separate, any_of, at_rank in *; calculate.
  rewrite (Before _ (_ + -1)), (After (value M e t)) by lia; compare_numbers.
  - rewrite After by lia; now destruct (over j (value M e a) (value M e b) (fun v => holds M _ body)).
  - rewrite After, Before by lia; now destruct (over j (value M e a) (value M e b) _).
  - rewrite (over_split j (value M e a) (value M e b) (value M e t + -1) (fun v => holds M _ body)) by lia.
    replace (value M e t + -1 + 1) with (value M e t) by lia; now destruct (join j _).
  - rewrite Before by lia; now destruct (over j (value M e a) (value M e b) (fun v => holds M _ body)).
Qed.

(** The result of a rewrite that needs no fresh symbol. *)
Definition equivalent (N : node) (f : formula) (how : rewriting) : option formula :=
  match how, f with
  | Tau1 pivot, _ => Some (split_on pivot f)
  | Tau5 t, Iteration j a b body => Some (Iteration j (minus a t) (minus b t) (reindexed t 1 body))
  | Tau6 how, _ => unfolded N f how
  | Tau7 c above below, Iteration j a b body =>
      require shows N above c (plus a (-1)) && shows N below b c;
      Some (Junction j [Iteration j a c body; Iteration j (plus c 1) b body])
  | Tau8 t, Iteration j a b body => Some (Iteration j (minus t b) (minus t a) (reindexed t (-1) body))
  | Tau10 c d w, Iteration j a b body => align N j a b body c d w
  | Count, _ => let? t := inequality f in Some (Iteration Or (number 0) t truth)
  | Separate bound, Iteration j a b body =>
      let? t := turning_point bound in Some (separate j a b body bound t)
  | Divide d, _ => let? t := inequality f in let? u := divided t d in Some (nonnegative u)
  | Simplify, _ => Some (simplify f)
  | _, _ => None
  end.

Lemma equivalent_sound M N f how g e :
  models M N -> equivalent N f how = Some g -> holds M e g = holds M e f.
Proof.
  intros Model; destruct how as [| | |t| | |t| | | | |]; cbn [equivalent]; intros; conditions;
    try discriminate;
    eauto using holds_split_on, unfolded_sound, align_sound, holds_separate, holds_simplify.
  - (* Tau5 *) calculate.
    apply (over_reindexed (fun v => value M e t + 1 * v) (fun w => w - value M e t));
      [apply holds_reindexed | lia ..].
  - (* Tau7 *) witnesses e; calculate; symmetry; apply over_split; lia.
  - (* Tau8 *) calculate.
    apply (over_reindexed (fun v => value M e t + -1 * v) (fun w => value M e t - w));
      [apply holds_reindexed | lia ..].
  - (* Count *) erewrite (holds_inequality M e f) by eassumption; calculate.
    apply eq_true_iff_eq; rewrite over_some, Z.leb_le; split; [intros (v & ? & _); lia | now exists 0].
  - (* Divide *) erewrite (holds_inequality M e f) by eassumption; calculate.
    apply eq_true_iff_eq; rewrite !Z.leb_le; eauto using divided_keeps_sign.
Qed.

(** The node with [result] for [target], wherever it occurs. *)
Definition rewritten (N : node) (target result : formula) : list formula :=
  map (replace (exchange target result)) (formulas N).

Lemma rewritten_holds M N target result :
  all_hold M (formulas N) = true -> (forall e, holds M e result = holds M e target) ->
  all_hold M (rewritten N target result) = true.
Proof.
  intros Model Same; unfold rewritten; rewrite (all_hold_map M); [easy|].
  intros f; apply holds_replace; eauto using holds_exchange.
Qed.
