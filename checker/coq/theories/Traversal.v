(** The one recursion over formulas that the checker runs, and what it finds out about them.
    The extracted program remembers its results, and so visits a shared subformula once. *)

From Stabcert Require Export Formulas.

(** The level of a formula is the number of iterations that have been entered to reach it. *)
Definition inside (f : formula) (level : nat) : nat :=
  match f with Iteration _ _ _ _ => S level | _ => level end.

Section Traverse.
  Context {A : Type}.
  Variable shortcut : nat -> formula -> option A.
  Variable combine : nat -> formula -> list A -> A.

  (** Takes the shortcut if there is one, and otherwise combines the results for the operands. *)
  Fixpoint traverse (level : nat) (f : formula) {struct f} : A :=
    match shortcut level f with
    | Some result => result
    | None =>
        combine level f
          match f with
          | Atom _ _ | Comparison _ => []
          | Not g => [traverse level g]
          | Junction _ fs => map (traverse level) fs
          | Binary _ a b => [traverse level a; traverse level b]
          | Iteration _ _ _ body => [traverse (S level) body]
          end
    end.

  Lemma traverse_ind (P : nat -> formula -> A -> Prop) :
    (forall level f result, shortcut level f = Some result -> P level f result) ->
    (forall level f result, shortcut level f = None ->
       Forall (fun g => P (inside f level) g (result g)) (operands f) ->
       P level f (combine level f (map result (operands f)))) ->
    forall level f, P level f (traverse level f).
  Proof.
    intros Short Long level f; revert level; induction f as [f IH] using operands_ind; intros level.
    replace (traverse level f) with
      match shortcut level f with
      | Some result => result
      | None => combine level f (map (traverse (inside f level)) (operands f))
      end by now destruct f.
    destruct (shortcut level f) eqn:E; [auto|].
    apply Long; [easy|]; revert IH; apply Forall_impl; auto.
  Qed.
End Traverse.

Definition summarise {A} (combine : formula -> list A -> A) : formula -> A :=
  traverse (fun _ _ => None) (fun _ => combine) O.

Lemma summarise_ind {A} (P : formula -> A -> Prop) combine :
  (forall f result, Forall (fun g => P g (result g)) (operands f) ->
     P f (combine f (map result (operands f)))) ->
  forall f, P f (summarise combine f).
Proof. intros H; apply (traverse_ind _ _ (fun _ => P)); [easy | auto]. Qed.

(** How many iterations must enclose a formula. *)
Definition scope : formula -> nat :=
  summarise (fun f inner =>
    match f with
    | Atom _ (Some t) | Comparison t => term_scope t
    | Iteration _ a b _ => Nat.max (Nat.max (term_scope a) (term_scope b)) (pred (list_max inner))
    | _ => list_max inner
    end).

Definition is_closed (f : formula) : bool := Nat.eqb (scope f) 0.

Lemma holds_within_scope M f : forall e e',
  (forall k, (k < scope f)%nat -> e k = e' k) -> holds M e f = holds M e' f.
Proof.
  revert f; apply (summarise_ind (fun f s =>
    forall e e', (forall k, (k < s)%nat -> e k = e' k) -> holds M e f = holds M e' f)).
  intros f s IH e e' Agree.
  destruct f as [p [t|]|t|g|j fs|c a b|j a b g];
    cbn [holds operands map option_map list_max fold_right] in *; each_operand;
    rewrite ?(value_within_scope M e e') by (intros; apply Agree; lia); try easy.
  - f_equal; apply H; intros; apply Agree; lia.
  - f_equal; unfold list_max in Agree; induction IH as [|g gs Hg _ Rest]; [easy|].
    cbn [map fold_right] in *; f_equal; [apply Hg | apply Rest]; intros; apply Agree; lia.
  - f_equal; [apply H | apply H0]; intros; apply Agree; lia.
  - apply over_ext; intros v _; apply H; intros [|k] ?; [easy | apply Agree; lia].
Qed.

Lemma holds_closed M e f : is_closed f = true -> holds M e f = holds M outside f.
Proof. intros H%Nat.eqb_eq; apply holds_within_scope; lia. Qed.

(** Whether one of the chosen symbols occurs. *)
Definition mentions (chosen : name -> bool) : formula -> bool :=
  summarise (fun f inner => match f with Atom p _ => chosen p | _ => join Or inner end).

(** Gives the chosen symbols a new meaning. *)
Definition redefine (M : interpretation) (chosen : name -> bool) meaning : interpretation :=
  {| parameter := parameter M; atom p i := if chosen p then meaning p i else atom M p i |}.

Lemma value_redefine M chosen meaning : value (redefine M chosen meaning) = value M.
Proof. reflexivity. Qed.

Lemma holds_redefine M chosen meaning f :
  mentions chosen f = false -> forall e, holds (redefine M chosen meaning) e f = holds M e f.
Proof.
  revert f; apply (summarise_ind (fun f found =>
    found = false -> forall e, holds (redefine M chosen meaning) e f = holds M e f)).
  intros f found IH Absent e.
  destruct f as [p t|t|g|j fs|c a b|j a b g]; cbn [holds operands] in *; rewrite ?value_redefine;
    [cbn; now rewrite Absent | easy | ..];
    apply (join_neutral Or) in Absent; rewrite Forall_map in Absent; each_operand.
  - f_equal; auto.
  - f_equal; apply map_ext_in; rewrite Forall_forall in *; auto.
  - f_equal; auto.
  - apply over_ext; auto.
Qed.

Global Hint Rewrite value_redefine : meaning.
Global Opaque scope mentions.
