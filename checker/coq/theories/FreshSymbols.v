(** The rules that introduce symbols. A model stays a model when symbols that do not occur are
    given a meaning. Each proof names that meaning, under which the axioms are true. *)

From Stabcert Require Export Rewrites.

Definition are_fresh (chosen : name -> bool) (fs : list formula) : bool :=
  negb (existsb (mentions chosen) fs).

Lemma fresh_cons chosen f fs :
  are_fresh chosen (f :: fs) = true -> mentions chosen f = false /\ are_fresh chosen fs = true.
Proof. unfold are_fresh; cbn; now destruct (mentions chosen f). Qed.

Lemma fresh_keeps M chosen meaning fs :
  are_fresh chosen fs = true -> all_hold (redefine M chosen meaning) fs = all_hold M fs.
Proof.
  induction fs as [|f fs IH]; [easy|]; intros [? ?]%fresh_cons; cbn [forallb].
  now rewrite holds_redefine, IH.
Qed.

Lemma atom_redefined M p meaning i : atom (redefine M (Pos.eqb p) meaning) p i = meaning p i.
Proof. cbn; now rewrite Pos.eqb_refl. Qed.

(** Tau2: the plain atom [p] means the target. *)
Definition define (N : node) (target : formula) (p : name) : option (list formula) :=
  require are_fresh (Pos.eqb p) (target :: formulas N) && is_closed target;
  Some (Binary Iff (Atom p None) target :: rewritten N target (Atom p None)).

Lemma define_sound M N target p child :
  models M N -> define N target p = Some child -> exists M', no_larger M' M /\ all_hold M' child = true.
Proof.
  unfold define; intros Model; destruct (_ && _) eqn:E; [|easy]; intros <-%Some_injective.
  apply andb_prop in E as [[Target Node]%fresh_cons Closed].
  set (M' := redefine M (Pos.eqb p) (fun _ _ => holds M outside target)).
  assert (Same : forall e, holds M' e (Atom p None) = holds M' e target).
  { intros; cbn [holds]; unfold M'; now rewrite atom_redefined, holds_redefine, (holds_closed M e). }
  exists M'; split; [exact (no_larger_refl M)|]; apply andb_true_intro; split.
  - apply eqb_true_iff, Same.
  - apply rewritten_holds; [|easy]; unfold M'; now rewrite fresh_keeps, formulas_hold.
Qed.

(** Tau3 and Tau4: for every integer [u], [p_u] means the target's ranks [a..u]. *)
Definition prefix_axioms j a body (p : name) (first last : term) : list formula :=
  let at_index t := Atom p (Some t) in
  let is_neutral := neg_if (negb (neutral j)) in
  let i := counter 0 in
  [is_neutral (at_index (plus a (-1)));
   Iteration And first (plus a (-2)) (is_neutral (at_index i));
   Iteration And a last (Binary Iff (at_index i) (Junction j [at_index (plus i (-1)); body]))].

Lemma prefix_axioms_hold M j a body p first last :
  (forall u, atom M p (Some u) = over j (value M outside a) u (fun v => holds M (push v outside) body)) ->
  all_hold M (prefix_axioms j a body p first last) = true.
Proof.
  intros Meaning; unfold prefix_axioms; calculate; rewrite !andb_true_iff, !over_all.
  repeat split; intros; calculate; rewrite !Meaning.
  - rewrite over_empty by lia; now destruct j.
  - rewrite over_empty by lia; now destruct j.
  - now apply eqb_true_iff, over_last.
Qed.

Definition prefix (N : node) (target : formula) p (first last : term) : option (list formula) :=
  match target with
  | Iteration j a b body =>
      require are_fresh (Pos.eqb p) (body :: formulas N) && is_fixed a && Nat.leb (scope body) 1;
      Some (prefix_axioms j a body p first last ++ rewritten N target (Atom p (Some b)))
  | _ => None
  end.

Lemma prefix_sound M N target p first last child :
  models M N -> prefix N target p first last = Some child ->
  exists M', no_larger M' M /\ all_hold M' child = true.
Proof.
  intros Model; destruct target as [| | | | |j a b body]; try discriminate; cbn [prefix].
  destruct (_ && _) eqn:E; [|easy]; intros <-%Some_injective.
  apply andb_prop in E as [[[Body Node]%fresh_cons Fixed]%andb_prop Scope%Nat.leb_le].
  set (ranks_to u := over j (value M outside a) u (fun v => holds M (push v outside) body)).
  set (M' := redefine M (Pos.eqb p) (fun _ i => match i with Some u => ranks_to u | None => false end)).
  assert (Meaning : forall e u, atom M' p (Some u) = over j (value M' e a) u (fun v => holds M' (push v e) body)).
  { intros; unfold M'; rewrite atom_redefined, value_redefine, (value_fixed M e) by easy.
    apply over_ext; intros v _; rewrite holds_redefine by easy.
    apply holds_within_scope; intros [|k] ?; [easy | lia]. }
  exists M'; split; [exact (no_larger_refl M)|].
  rewrite forallb_app, prefix_axioms_hold by apply Meaning; apply rewritten_holds.
  - unfold M'; now rewrite fresh_keeps, formulas_hold.
  - intros e; apply Meaning.
Qed.

Definition rewrite (N : node) (target : formula) (how : rewriting) : option (list formula) :=
  match how with
  | Tau2 p => define N target p
  | Tau3 p first last => prefix N target p first last
  | _ => let? result := equivalent N target how in Some (rewritten N target result)
  end.

Lemma rewrite_sound M N target how child :
  models M N -> rewrite N target how = Some child -> exists M', no_larger M' M /\ all_hold M' child = true.
Proof.
  intros Model; destruct how; cbn [rewrite]; eauto using define_sound, prefix_sound; intros; conditions.
  all: exists M; eauto 6 using no_larger_refl, rewritten_holds, formulas_hold, equivalent_sound.
Qed.
