(** From rows of bits to integers modulo [2 ^ n].

    [stabcert export --to coq] states an identity over [Z], and proves it from a schema with a row for
    each subterm. The row is then taken to be the bits of that subterm, and each of the schema's
    assumptions is one of the lemmas here. Thus Coq checks the translation of each identity anew. *)

From Coq Require Import ZArith Bool Lia ZifyBool.
Local Open Scope Z_scope.
Local Notation bit := Z.testbit.

(** The rows that say, of the lowest [i] bits of two words, that they are equal, that the first are
    less, and that their sum overflows. *)
Definition equal (a b i : Z) : bool := a mod 2 ^ i =? b mod 2 ^ i.
Definition less (a b i : Z) : bool := a mod 2 ^ i <? b mod 2 ^ i.
Definition carry (a b i : Z) : bool := 2 ^ i <=? a mod 2 ^ i + b mod 2 ^ i.

Lemma low_bits a i : 0 <= i ->
  0 <= a mod 2 ^ i < 2 ^ i /\ a mod 2 ^ (i + 1) = a mod 2 ^ i + if bit a i then 2 ^ i else 0.
Proof.
  intros; split; [apply Z.mod_pos_bound; lia|].
  rewrite Z.pow_add_r, Z.rem_mul_r, Z.pow_1_r, <- Z.testbit_spec' by lia.
  destruct (bit a i); cbn [Z.b2z]; lia.
Qed.

(** Says how the low bits of both words grow by one, and tries each value of that bit. *)
Local Ltac by_top_bits a b i :=
  intros Natural; destruct (low_bits a i Natural) as [? ->], (low_bits b i Natural) as [? ->];
  rewrite ?Z.pow_add_r, ?Z.pow_1_r by easy;
  generalize dependent (a mod 2 ^ i); generalize dependent (b mod 2 ^ i); generalize (2 ^ i);
  destruct (bit a i), (bit b i); cbn [xorb eqb negb andb orb]; lia.

Lemma equal_start a b : equal a b 0 = true.
Proof. unfold equal; now rewrite !Z.mod_1_r. Qed.

Lemma less_start a b : less a b 0 = false.
Proof. unfold less; now rewrite !Z.mod_1_r. Qed.

Lemma carry_start a b : carry a b 0 = false.
Proof. unfold carry; now rewrite !Z.mod_1_r. Qed.

Lemma equal_step a b i : 0 <= i -> equal a b (i + 1) = eqb (bit a i) (bit b i) && equal a b i.
Proof. unfold equal; by_top_bits a b i. Qed.

Lemma less_step a b i : 0 <= i ->
  less a b (i + 1) = negb (bit a i) && bit b i || eqb (bit a i) (bit b i) && less a b i.
Proof. unfold less; by_top_bits a b i. Qed.

Lemma carry_step a b i : 0 <= i ->
  carry a b (i + 1) = bit a i && bit b i || xorb (bit a i) (bit b i) && carry a b i.
Proof. unfold carry; by_top_bits a b i. Qed.

(** A bit is the parity of the quotient, and quotients add up but for the carry. *)
Lemma bit_by_quotient s i q : 0 <= i -> 0 <= s - 2 ^ i * q < 2 ^ i -> bit s i = Z.odd q.
Proof.
  intros ? Rest; rewrite Z.testbit_odd, Z.shiftr_div_pow2 by easy; f_equal.
  symmetry; apply (Z.div_unique_pos _ _ _ _ Rest); lia.
Qed.

Lemma split_at a i : 0 <= i ->
  exists q, bit a i = Z.odd q /\ a = 2 ^ i * q + a mod 2 ^ i /\ 0 <= a mod 2 ^ i < 2 ^ i.
Proof.
  intros; exists (a / 2 ^ i); rewrite Z.testbit_odd, Z.shiftr_div_pow2 by easy.
  repeat split; [apply Z.div_mod | apply Z.mod_pos_bound ..]; lia.
Qed.

Lemma sum_bit a b s i : s = a + b -> 0 <= i -> bit s i = xorb (xorb (bit a i) (bit b i)) (carry a b i).
Proof.
  intros -> I; destruct (split_at a i I) as (p & -> & ? & ?), (split_at b i I) as (q & -> & ? & ?).
  rewrite (bit_by_quotient _ i (p + q + Z.b2z (carry a b i))); [|easy|].
  - rewrite !Z.odd_add; now destruct (carry a b i).
  - unfold carry; destruct (Z.leb_spec (2 ^ i) (a mod 2 ^ i + b mod 2 ^ i)); cbn [Z.b2z]; lia.
Qed.

Lemma difference_bit a b s i : s = a - b -> 0 <= i -> bit s i = xorb (xorb (bit a i) (bit b i)) (less a b i).
Proof.
  intros -> I; destruct (split_at a i I) as (p & -> & ? & ?), (split_at b i I) as (q & -> & ? & ?).
  rewrite (bit_by_quotient _ i (p - q - Z.b2z (less a b i))); [|easy|].
  - rewrite !Z.odd_sub; now destruct (less a b i).
  - unfold less; destruct (Z.ltb_spec (a mod 2 ^ i) (b mod 2 ^ i)); cbn [Z.b2z]; lia.
Qed.

Lemma same_bit a s i : s = a -> bit s i = bit a i.
Proof. now intros ->. Qed.

Lemma sign_bit length (sign : bool) c i :
  Z.shiftr c length = (if sign then -1 else 0) -> 0 <= length <= i -> bit c i = sign.
Proof.
  intros High ?; replace i with (i - length + length) by lia; rewrite <- Z.shiftr_spec, High by lia.
  destruct sign; [apply Z.bits_m1; lia | apply Z.bits_0].
Qed.

(** The amount of a shift is a word too, so a constant wraps at the first few widths. *)
Lemma amount_wraps width c n k : n = width -> c mod 2 ^ width = k -> c mod 2 ^ n = k.
Proof. now intros ->. Qed.

Lemma amount_fits width c n : 0 <= width <= n -> 0 <= c < 2 ^ width -> c mod 2 ^ n = c.
Proof. intros; apply Z.mod_small; generalize (Z.pow_le_mono_r 2 width n); lia. Qed.

Lemma left_bit k a s i j : s = k -> j = i + k -> 0 <= j -> bit (Z.shiftl a s) j = bit a i.
Proof. intros -> -> ?; rewrite Z.shiftl_spec by easy; f_equal; lia. Qed.

Lemma left_padding k a s i : s = k -> i < k -> bit (Z.shiftl a s) i = false.
Proof. intros ->; apply Z.shiftl_spec_low. Qed.

Lemma right_bit k a n s i j : s = k -> j = i + k -> 0 <= i /\ j < n -> bit (Z.shiftr (a mod 2 ^ n) s) i = bit a j.
Proof. intros -> -> []; now rewrite Z.shiftr_spec, Z.mod_pow2_bits_low. Qed.

Lemma right_padding k a n s i : s = k -> 0 <= n <= i + k -> bit (Z.shiftr (a mod 2 ^ n) s) i = false.
Proof.
  intros -> ?; destruct (Z.lt_ge_cases i 0); [now apply Z.testbit_neg_r|].
  now rewrite Z.shiftr_spec, Z.mod_pow2_bits_high.
Qed.

(** Proves an assumption of the schema by a lemma, whose conditions are on indices or follow by algebra. *)
Ltac by_lemma lemma := intros; apply lemma; first [lia | reflexivity | unfold Z.lnot, Z.pred; ring].

(** The same for a shift, where [amount] says what it shifts by. *)
Ltac by_shift lemma amount := intros; apply lemma; [apply amount; first [lia | easy] | lia ..].

(** From the schema's conclusion to the claim, which is the same but for [=?] and [<?]. *)
Ltac conclude schema :=
  generalize schema; unfold equal, less; clear;
  repeat match goal with |- context [?a mod ?m] => generalize (a mod m); intro end; lia.

(** Proves a claim in which there are only numbers. *)
Ltac evaluate :=
  repeat match goal with |- context [?a mod ?m] =>
    let value := eval vm_compute in (a mod m) in change (a mod m) with value
  end; lia.
