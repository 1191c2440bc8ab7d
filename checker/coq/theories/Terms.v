(** Arithmetic on terms. Every operation keeps the normal form, but no proof relies on that. *)

From Coq Require Export Lia.
From Stabcert Require Export Semantics.

(** A rule answers [None] if one of its conditions fails. *)
Notation "'require' b ; rest" := (if b then rest else None)
  (at level 200, b at level 100, rest at level 200, only parsing).
Notation "'let?' x := a 'in' rest" := (match a with Some x => rest | None => None end)
  (at level 200, x pattern, a at level 100, rest at level 200, only parsing).

Lemma Some_injective {A} (a b : A) : Some a = Some b -> a = b.
Proof. congruence. Qed.

(** Turns the fact that a rule has accepted into its conditions. *)
Ltac conditions :=
  repeat match goal with
  | H : Some _ = Some _ |- _ => apply Some_injective in H; try subst
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : match ?x with _ => _ end = Some _ |- _ => destruct x eqn:?; try discriminate H
  | H : match ?x with _ => _ end = true |- _ => destruct x eqn:?; try discriminate H
  end.

Definition compare_variables (x y : variable) : comparison :=
  match x, y with
  | Param m, Param n => Pos.compare m n
  | Param _, Counter _ => Lt
  | Counter _, Param _ => Gt
  | Counter j, Counter k => Nat.compare j k
  end.

Fixpoint add_monomial (x : variable) (c : Z) (ms : list (variable * Z)) : list (variable * Z) :=
  match ms with
  | [] => [(x, c)]
  | (y, d) :: rest =>
      match compare_variables x y with
      | Lt => (x, c) :: ms
      | Eq => if c + d =? 0 then rest else (y, c + d) :: rest
      | Gt => (y, d) :: add_monomial x c rest
      end
  end.

Definition number (c : Z) : term := Term c [].
Definition var (x : variable) : term := Term 0 [(x, 1)].
Definition counter (k : nat) : term := var (Counter k).
Definition plus (t : term) (c : Z) : term := Term (constant t + c) (monomials t).

(** [t + k * u] *)
Definition plus_times (t : term) (k : Z) (u : term) : term :=
  if k =? 0 then t else
  Term (constant t + k * constant u)
    (fold_right (fun m => add_monomial (fst m) (k * snd m)) (monomials t) (monomials u)).

Definition minus (t u : term) : term := plus_times t (-1) u.
Definition times (k : Z) (t : term) : term := plus_times (number 0) k t.

(** Divides by a positive divisor of every coefficient, and rounds the constant down. *)
Definition divided (t : term) (d : Z) : option term :=
  require (0 <? d) && forallb (fun m => snd m mod d =? 0) (monomials t);
  Some (Term (constant t / d) (map (fun m => (fst m, snd m / d)) (monomials t))).

Definition substitute (image : variable -> term) (t : term) : term :=
  fold_right (fun m sum => plus_times sum (snd m) (image (fst m))) (number (constant t)) (monomials t).

Definition on_counters (image : nat -> term) : term -> term :=
  substitute (fun x => match x with Counter k => image k | _ => var x end).

(** The same term, seen from inside more iterations. *)
Definition lifted (levels : nat) : term -> term := on_counters (fun k => counter (levels + k)).
Definition skip (levels : nat) (e : counters) : counters := fun k => e (levels + k)%nat.

(** How many iterations must enclose a term. *)
Definition term_scope (t : term) : nat :=
  fold_right (fun m s => match fst m with Counter k => Nat.max (S k) s | _ => s end) O (monomials t).
Definition is_fixed (t : term) : bool := Nat.eqb (term_scope t) 0.

Section SameList.
  Context {A : Type} (same : A -> A -> bool).
  Fixpoint same_list (xs ys : list A) : bool :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => same x y && same_list xs ys
    | _, _ => false
    end.

  Lemma same_list_eq xs ys :
    Forall (fun x => forall y, same x y = true -> x = y) xs -> same_list xs ys = true -> xs = ys.
  Proof.
    intros H; revert ys; induction H; intros [|y ys] E; try easy.
    cbn in E; conditions; f_equal; auto.
  Qed.
End SameList.

Definition same_monomial (m n : variable * Z) : bool :=
  match compare_variables (fst m) (fst n) with Eq => snd m =? snd n | _ => false end.
Definition same_term (t u : term) : bool :=
  (constant t =? constant u) && same_list same_monomial (monomials t) (monomials u).

Lemma compare_variables_eq x y : compare_variables x y = Eq -> x = y.
Proof. destruct x, y; try easy; intros H; f_equal; [now apply Pos.compare_eq | now apply Nat.compare_eq]. Qed.

Lemma same_term_eq t u : same_term t u = true -> t = u.
Proof.
  destruct t, u; unfold same_term; cbn; intros; conditions; f_equal; [now apply Z.eqb_eq|].
  apply (same_list_eq same_monomial); [|easy].
  apply Forall_forall; intros [x c] _ [y d]; unfold same_monomial; cbn; intros; conditions.
  f_equal; [now apply compare_variables_eq | now apply Z.eqb_eq].
Qed.

Section Values.
  Variables (M : interpretation) (e : counters).
  Notation total := (fold_right (fun m sum => snd m * lookup M e (fst m) + sum) 0).
  Ltac sums := cbn [fold_right map fst snd constant monomials] in *.

  Lemma total_add_monomial x c ms : total (add_monomial x c ms) = c * lookup M e x + total ms.
  Proof.
    induction ms as [|[y d] ms IH]; [easy|]; cbn [add_monomial].
    destruct (compare_variables x y) eqn:E; sums; try lia.
    apply compare_variables_eq in E as ->; destruct (Z.eqb_spec (c + d) 0); sums; nia.
  Qed.

  Lemma value_number c : value M e (number c) = c.
  Proof. apply Z.add_0_r. Qed.

  Lemma value_var x : value M e (var x) = lookup M e x.
  Proof. unfold value, var; sums; lia. Qed.

  Lemma value_counter k : value M e (counter k) = e k.
  Proof. apply value_var. Qed.

  Lemma value_plus t c : value M e (plus t c) = value M e t + c.
  Proof. unfold value, plus; sums; lia. Qed.

  Lemma value_plus_times t k u : value M e (plus_times t k u) = value M e t + k * value M e u.
  Proof.
    unfold plus_times; destruct (Z.eqb_spec k 0) as [->|_]; [lia|]; unfold value; sums.
    induction (monomials u); sums; rewrite ?total_add_monomial; lia.
  Qed.

  Lemma value_minus t u : value M e (minus t u) = value M e t - value M e u.
  Proof. unfold minus; rewrite value_plus_times; lia. Qed.

  Lemma value_times k t : value M e (times k t) = k * value M e t.
  Proof. unfold times; now rewrite value_plus_times. Qed.

  Lemma value_constant t : monomials t = [] -> value M e t = constant t.
  Proof. unfold value; intros ->; apply Z.add_0_r. Qed.

  (** For an integer [x], [d * x + c >= 0] exactly if [x + c / d >= 0]. *)
  Lemma divided_keeps_sign t d u : divided t d = Some u -> 0 <= value M e u <-> 0 <= value M e t.
  Proof.
    unfold divided, value; destruct (Z.ltb_spec 0 d); [|easy].
    destruct (forallb _ _) eqn:Divides; [|easy]; intros [= <-]; sums.
    assert (total (monomials t) = d * total (map (fun m => (fst m, snd m / d)) (monomials t))) as ->.
    { induction (monomials t) as [|m ms IH]; sums; [lia|].
      apply andb_prop in Divides as [E%Z.eqb_eq%Z.div_exact Rest]; [|lia].
      rewrite (IH Rest), E at 1; ring. }
    pose proof (Z.div_mod (constant t) d); pose proof (Z.mod_pos_bound (constant t) d); nia.
  Qed.

  Lemma value_substitute M' e' image t :
    (forall x, value M e (image x) = lookup M' e' x) -> value M e (substitute image t) = value M' e' t.
  Proof.
    intros H; unfold substitute; unfold value at 2.
    induction (monomials t); sums; rewrite ?value_plus_times, ?value_number, ?H; lia.
  Qed.

  Lemma value_on_counters e' image t :
    (forall k, value M e (image k) = e' k) -> value M e (on_counters image t) = value M e' t.
  Proof. intros H; apply value_substitute; intros [n|k]; [apply value_var | apply H]. Qed.

  Lemma value_lifted levels t : value M e (lifted levels t) = value M (skip levels e) t.
  Proof. apply value_on_counters; intros; apply value_counter. Qed.

  Lemma value_within_scope e' t :
    (forall k, (k < term_scope t)%nat -> e k = e' k) -> value M e t = value M e' t.
  Proof.
    unfold value, term_scope; intros H; f_equal.
    induction (monomials t) as [|[[n|k] c] ms IH]; sums; [easy | now rewrite IH|].
    cbn [lookup]; rewrite IH, H; [easy | lia | intros; apply H; lia].
  Qed.

  Lemma value_fixed t : is_fixed t = true -> value M e t = value M outside t.
  Proof. intros H%Nat.eqb_eq; apply value_within_scope; lia. Qed.
End Values.

Lemma value_lifted_once M e v t : value M (push v e) (lifted 1 t) = value M e t.
Proof. apply value_lifted. Qed.

Global Hint Rewrite value_number value_counter value_var value_plus value_minus value_times
  value_plus_times value_lifted_once : meaning.
Global Opaque value number var counter plus plus_times minus times lifted.
