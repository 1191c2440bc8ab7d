(** Long identities have too many carries for a row each. Instead, every bitwise function is a linear
    combination of conjunctions, as in [x | y = x + y - (x & y)], and the rest is algebra. Such an
    equation holds because it holds in each position, where the bits are weighed without carries. *)

From Coq Require Import ZArith Lia.
From Stabcert Require Import Integers.
Local Open Scope Z_scope.

Fixpoint total (w : Z -> Z) (n : nat) : Z :=
  match n with O => 0 | S n => total w n + 2 ^ Z.of_nat n * w (Z.of_nat n) end.

(** Modulo every power of two, [a] is the sum of [2 ^ i * w i]. *)
Definition weighs (a : Z) (w : Z -> Z) : Prop := forall n, (2 ^ Z.of_nat n | a - total w n).

Lemma weighs_bits a : weighs a (fun i => Z.b2z (Z.testbit a i)).
Proof.
  intros n; replace (total _ n) with (a mod 2 ^ Z.of_nat n).
  - exists (a / 2 ^ Z.of_nat n); rewrite Z.mod_eq; lia.
  - induction n as [|n IH]; [apply Z.mod_1_r|]; cbn [total]; rewrite <- IH, Nat2Z.inj_succ.
    destruct (low_bits a (Z.of_nat n)) as [_ Next]; [lia|]; unfold Z.succ; rewrite Next.
    destruct (Z.testbit a _); cbn [Z.b2z]; lia.
Qed.

Lemma weighs_combination c a b v w : weighs a v -> weighs b w -> weighs (a + c * b) (fun i => v i + c * w i).
Proof.
  intros A B n; replace (total _ n) with (total v n + c * total w n) by (induction n; cbn [total]; lia).
  destruct (A n) as [p ?], (B n) as [q ?]; exists (p + c * q); nia.
Qed.

Lemma same_weights a b v w : weighs a v -> weighs b w -> (forall i, 0 <= i -> v i = w i) -> a = b.
Proof.
  intros A B Same; set (n := Z.to_nat (Z.abs (a - b))).
  assert (Totals : total v n = total w n) by (induction n; cbn [total]; rewrite ?Same; lia).
  assert (Divides : (2 ^ Z.of_nat n | a - b)).
  { replace (a - b) with (a - total v n - (b - total w n)) by lia; now apply Z.divide_sub_r. }
  destruct (Z.eq_dec a b); [easy|]; apply Z.divide_abs_r, Z.divide_pos_le in Divides; [|lia].
  generalize (Z.pow_gt_lin_r 2 (Z.of_nat n)); lia.
Qed.

Local Ltac weigh :=
  lazymatch goal with
  | |- weighs (_ + _ * _) _ => apply weighs_combination; weigh
  | _ => apply weighs_bits
  end.

(** Proves [f = 0 + c * g + ...], where [f] and each [g] are bitwise functions of variables. *)
Ltac by_weights :=
  eapply same_weights; [weigh | weigh |]; intros i Natural; cbv beta;
  repeat rewrite ?Z.land_spec, ?Z.lor_spec, ?Z.lxor_spec, ?(Z.lnot_spec _ _ Natural);
  rewrite ?Z.bits_0, ?(sign_bit 0 true (-1) i eq_refl (conj (Z.le_refl 0) Natural));
  repeat match goal with |- context [Z.testbit ?x i] => destruct (Z.testbit x i) end; reflexivity.

(** Proves an equation between polynomials, once their bitwise terms are replaced. *)
Ltac by_algebra := intros; subst; unfold Z.lnot, Z.pred; ring.
