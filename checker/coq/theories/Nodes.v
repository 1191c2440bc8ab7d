(** Tables, and the sets of formulas that are the nodes of a tableau. *)

From Stabcert Require Export Substitution.

(** Items under numbers. All that soundness needs is that what comes out has been put in. *)
Inductive table (A : Type) := Leaf | Fork (even : table A) (here : list A) (odd : table A).
Arguments Leaf {A}.
Arguments Fork {A}.

Section Tables.
  Context {A : Type}.

  Fixpoint under (k : positive) (t : table A) : list A :=
    match t with
    | Leaf => []
    | Fork l here r => match k with xO k => under k l | xH => here | xI k => under k r end
    end.

  Fixpoint put (k : positive) (a : A) (t : table A) : table A :=
    match t, k with
    | Leaf, xO k => Fork (put k a Leaf) [] Leaf
    | Leaf, xH => Fork Leaf [a] Leaf
    | Leaf, xI k => Fork Leaf [] (put k a Leaf)
    | Fork l here r, xO k => Fork (put k a l) here r
    | Fork l here r, xH => Fork l (a :: here) r
    | Fork l here r, xI k => Fork l here (put k a r)
    end.

  Definition get (k : positive) (t : table A) : option A := hd_error (under k t).

  Fixpoint gather (t : table A) (rest : list A) : list A :=
    match t with Leaf => rest | Fork l here r => gather l (here ++ gather r rest) end.

  Variable P : A -> Prop.

  Fixpoint throughout (t : table A) : Prop :=
    match t with Leaf => True | Fork l here r => throughout l /\ Forall P here /\ throughout r end.

  Lemma throughout_under k : forall t, throughout t -> Forall P (under k t).
  Proof. induction k; intros []; cbn; intuition. Qed.

  Lemma throughout_get k t a : throughout t -> get k t = Some a -> P a.
  Proof. unfold get; intros []%(throughout_under k); cbn; congruence. Qed.

  Lemma throughout_put k a : P a -> forall t, throughout t -> throughout (put k a t).
  Proof. intros Pa; induction k; intros []; cbn; intuition; now apply IHk. Qed.

  Lemma throughout_gather t : forall rest, throughout t -> Forall P rest -> Forall P (gather t rest).
  Proof. induction t; cbn; intuition; apply IHt1, Forall_app; auto. Qed.
End Tables.

(** [key] only spreads the formulas over the table. Any function will do. *)
Record node := { key : formula -> positive; stored : table formula }.

Definition member (f : formula) (N : node) : bool := existsb (same f) (under (key N f) (stored N)).
Definition add (N : node) (f : formula) : node :=
  if member f N then N else {| key := key N; stored := put (key N f) f (stored N) |}.
Definition add_all (N : node) (fs : list formula) : node := fold_left add fs N.
Definition emptied (N : node) : node := {| key := key N; stored := Leaf |}.
Definition formulas (N : node) : list formula := gather (stored N) [].

Definition models (M : interpretation) (N : node) : Prop :=
  throughout (fun f => holds M outside f = true) (stored N).

Notation all_hold M := (forallb (holds M outside)).

(** A rule lists the formulas of each child. *)
Notation some_child_holds M children := (existsb (all_hold M) children = true).

Definition no_larger (M' M : interpretation) : Prop := forall n, (parameter M' n <= parameter M n)%N.

Lemma no_larger_refl M : no_larger M M.
Proof. intros n; apply N.le_refl. Qed.

Lemma member_holds M N f : models M N -> member f N = true -> holds M outside f = true.
Proof.
  intros H%(throughout_under _ (key N f)) (g & In & <-%same_eq)%existsb_exists.
  rewrite Forall_forall in H; auto.
Qed.

Lemma members_hold M N fs : models M N -> forallb (fun f => member f N) fs = true -> all_hold M fs = true.
Proof. rewrite !forallb_forall; eauto using member_holds. Qed.

Lemma models_add M N f : models M N -> holds M outside f = true -> models M (add N f).
Proof. unfold add; destruct (member f N); [easy|]; intros; now apply throughout_put. Qed.

Lemma models_add_all M fs : forall N, models M N -> all_hold M fs = true -> models M (add_all N fs).
Proof. induction fs; cbn; intros; conditions; [easy | apply IHfs; auto using models_add]. Qed.

Lemma formulas_hold M N : models M N -> all_hold M (formulas N) = true.
Proof. intros; apply forallb_forall, Forall_forall; now apply throughout_gather. Qed.

Lemma all_hold_map M M' change fs :
  (forall f, holds M' outside (change f) = holds M outside f) ->
  all_hold M' (map change fs) = all_hold M fs.
Proof. intros H; induction fs; cbn; congruence. Qed.

Fixpoint distinct (names : list name) : bool :=
  match names with [] => true | n :: rest => negb (existsb (Pos.eqb n) rest) && distinct rest end.

(** Applies a rule to each item, and fails if one fails. *)
Fixpoint map_all {A B} (rule : A -> option B) (items : list A) : option (list B) :=
  match items with
  | [] => Some []
  | a :: rest => let? b := rule a in let? bs := map_all rule rest in Some (b :: bs)
  end.

Lemma map_all_in {A B} (rule : A -> option B) items : forall results b,
  map_all rule items = Some results -> In b results -> exists a, rule a = Some b.
Proof. induction items; cbn; intros ? ? ? In; conditions; destruct In; subst; eauto. Qed.
