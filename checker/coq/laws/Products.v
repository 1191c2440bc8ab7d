(** The laws of products, quotients and remainders. Away from a divisor of 0, the last two are
    those of the integers, and nothing wraps. *)

From Stabcert Require Import Bits.

(** [x] and [x - 1] differ up to the lowest 1 of [x]. Below it a product has zeros, and there it
    has the lowest bit of [y]. By induction on the position, halving [x]. *)
Lemma low_bit_of_product y i : 0 <= i -> forall x,
  bit (x * y) i && xorb (bit x i) (bit (x - 1) i) = bit x i && negb (bit (x - 1) i) && Z.odd y.
Proof.
  revert i. refine (natlike_ind _ _ _).
  - intros x. rewrite !Z.bit0_odd, Z.odd_mul, Z.odd_sub. now destruct (Z.odd x), (Z.odd y).
  - intros i Hi IH x. destruct (Z.Even_or_Odd x) as [[half ->]|[half ->]].
    + replace (2 * half - 1) with (2 * (half - 1) + 1) by ring.
      now rewrite <- Z.mul_assoc, Z.testbit_odd_succ, !Z.testbit_even_succ.
    + rewrite Z.add_simpl_r, Z.testbit_odd_succ, Z.testbit_even_succ by assumption.
      now rewrite xorb_nilpotent, andb_negb_r, andb_false_r.
Qed.

Lemma bit_of_negated_parity y i : 0 <= i -> bit (0 - (y & 1)) i = Z.odd y.
Proof.
  intros. change 1 with (Z.ones 1). rewrite Z.land_ones, Zmod_odd by easy.
  destruct (Z.odd y); [now apply Z.bits_m1 | apply Z.bits_0].
Qed.

(** Any other positive number shares its top bit with its predecessor. *)
Lemma power_of_two y : 0 < y -> y & y - 1 = 0 -> y = 2 ^ Z.log2 y.
Proof.
  intros Hy Hdisjoint. pose proof (Z.log2_spec y Hy). pose proof (Z.log2_nonneg y).
  destruct (Z.eq_dec y (2 ^ Z.log2 y)); [assumption | exfalso].
  assert (Htop : Z.log2 (y - 1) = Z.log2 y) by (apply Z.log2_unique; lia).
  apply (f_equal (fun x => bit x (Z.log2 y))) in Hdisjoint.
  rewrite Z.land_spec, Z.bits_0, Z.bit_log2, <- Htop, Z.bit_log2 in Hdisjoint; lia.
Qed.

Lemma at_most_quotient x y z : 0 < y -> z <= x / y <-> y * z <= x.
Proof.
  intros Hy. split; [|now apply Z.div_le_lower_bound].
  pose proof (Z.mul_div_le x y Hy). nia.
Qed.

Section AtWidth.
  Context {W : width}.

  (** * Products *)

  Lemma mul_low x y :
    wrap (x * y) & Z.lxor x (wrap (x - 1)) = x & complement (wrap (x - 1)) & wrap (0 - (y & 1)).
  Proof.
    at_bit i. rewrite bit_of_negated_parity by assumption.
    destruct (Z.leb_spec 0 i); [|lia].
    destruct (i <? n); [now apply low_bit_of_product | now rewrite !andb_false_r].
  Qed.

  (** * Quotients *)

  Lemma div_rem x y : is_word x -> wrap (wrap (quotient x y * y) + remainder x y) = x.
  Proof.
    intros. unfold wrap. rewrite Zplus_mod_idemp_l. rewrite <- (Z.mod_small x (2 ^ n)) at 3 by easy.
    f_equal. on_divisor y; [subst; ring|]. now rewrite Z.mul_comm, <- Z.div_mod.
  Qed.

  Lemma div_zero x y : y = 0 -> quotient x y = ones.
  Proof. intros ->. now rewrite ones_value. Qed.

  Lemma div_one x y : y = 1 -> quotient x y = x.
  Proof. intros ->. apply Z.div_1_r. Qed.

  Lemma div_small x y : is_word x -> is_word y -> quotient x y = 0 <-> x < y.
  Proof. intros. pose proof one_is_word. on_divisor y; [|rewrite Z.div_small_iff]; lia. Qed.

  Lemma div_once x y : is_word x -> is_word y -> y <= x /\ wrap (x - y) < y -> quotient x y = 1.
  Proof.
    intros [? ?] [? ?] [Hlower Hupper]. rewrite wrap_word in Hupper by (split; lia).
    on_divisor y; [|symmetry; apply Z.div_unique with (r := x - y)]; lia.
  Qed.

  (** A divisor of 0 gives the greatest word, so it keeps the order. *)
  Lemma div_order x y u v :
    is_word x -> is_word y -> is_word v -> x <= u /\ v <= y -> quotient x y <= quotient u v.
  Proof.
    intros Hx Hy Hv Horder. pose proof (quotient_is_word x y Hx Hy).
    on_divisor v; [lia|]. on_divisor y; [lia|].
    transitivity (x / v); [apply Z.div_le_compat_l | apply Z.div_le_mono]; lia.
  Qed.

  (** Both sides say that [y * z <= x]. *)
  Lemma div_swap x y z :
    is_word y -> is_word z -> y <> 0 /\ z <> 0 -> z <= quotient x y <-> y <= quotient x z.
  Proof. intros. on_divisor y; [lia|]. on_divisor z; [|rewrite !at_most_quotient]; lia. Qed.

  Lemma div_power x s : is_word s -> 1 << s <> 0 -> quotient x (1 << s) = x >> s.
  Proof.
    intros [Hs _] Hpower. assert (Hsmall : s < n).
    { apply Z.nle_gt. contradict Hpower. at_bit i. pose proof (Z.testbit_neg_r 1 (i - s)). lia. }
    on_divisor (1 << s); [contradiction|]. unfold shift_left. rewrite Z.mul_1_l, wrap_word; [easy|].
    split; [apply Z.pow_nonneg | apply Z.pow_lt_mono_r]; lia.
  Qed.

  (** * Remainders *)

  Lemma rem_small x y : is_word x -> x < y \/ y = 0 -> remainder x y = x.
  Proof. intros. on_divisor y; [|apply Z.mod_small]; lia. Qed.

  Lemma rem_below x y : is_word y -> y <> 0 -> remainder x y < y.
  Proof. intros. on_divisor y; [|apply Z.mod_pos_bound]; lia. Qed.

  (** [x - y] leaves the same remainder as [x]. *)
  Lemma rem_bound x y : is_word x -> is_word y -> y <= x -> remainder x y <= wrap (x - y).
  Proof.
    intros [? ?] [? ?] ?. rewrite wrap_word by (split; lia). on_divisor y; [lia|].
    rewrite <- (Z.mod_add x (-1) y) by assumption.
    replace (x + -1 * y) with (x - y) by ring. apply Z.mod_le; lia.
  Qed.

  (** [y] is a power of two, or it is 0 and acts as [2 ^ n]. *)
  Lemma rem_power x y :
    is_word x -> is_word y -> y & wrap (y - 1) = 0 -> remainder x y = x & wrap (y - 1).
  Proof.
    assert (Hmask : forall s, 0 <= s -> x & 2 ^ s - 1 = x mod 2 ^ s).
    { intros. now rewrite <- Z.land_ones, Z.ones_equiv. }
    intros Hx Hy. on_divisor y.
    - intros _. subst y. change (wrap (0 - 1)) with ones.
      rewrite ones_value, Hmask by apply width_is_word. now rewrite Z.mod_small.
    - rewrite wrap_word by (split; lia). intros Hdisjoint.
      rewrite (power_of_two y), Hmask by (apply Z.log2_nonneg || lia). reflexivity.
  Qed.
End AtWidth.
