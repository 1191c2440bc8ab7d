(** The range and the bits of each operator's result, and a tactic that compares words bit by
    bit. *)

From Coq Require Export Bool Lia ZifyBool.
From Stabcert Require Export Words.

Infix "<<" := shift_left (at level 55, left associativity).
Infix ">>" := shift_right (at level 55, left associativity).
Infix "&" := Z.land (at level 57, left associativity).
Notation bit := Z.testbit.
Notation ones := (complement 0).

Lemma power_positive s : 0 <= s -> 0 < 2 ^ s.
Proof. now apply Z.pow_pos_nonneg. Qed.

Lemma bit_of_small x s i : 0 <= x < 2 ^ s -> bit x i = true -> 0 <= i < s.
Proof.
  intros Hx Hi. destruct (Z.neg_nonneg_cases i); [now rewrite Z.testbit_neg_r in Hi|].
  destruct (Z.neg_nonneg_cases s); [rewrite Z.pow_neg_r in Hx; lia|].
  rewrite <- (Z.mod_small x (2 ^ s)), Z.testbit_mod_pow2 in Hi; lia.
Qed.

(** Splits on whether the divisor [y] is 0. *)
Ltac on_divisor y := unfold quotient, remainder, is_word in *; destruct (Z.eqb_spec y 0).

Section AtWidth.
  Context {W : width}.

  Lemma width_is_word : is_word n.
  Proof. pose proof width_positive. split; [|apply Z.pow_gt_lin_r]; lia. Qed.

  Lemma zero_is_word : is_word 0.
  Proof. pose proof width_is_word. unfold is_word in *. lia. Qed.

  Lemma one_is_word : is_word 1.
  Proof. pose proof width_is_word. pose proof width_positive. unfold is_word in *. lia. Qed.

  Lemma wrap_is_word x : is_word (wrap x).
  Proof. apply Z.mod_pos_bound, zero_is_word. Qed.

  Lemma wrap_word x : is_word x -> wrap x = x.
  Proof. apply Z.mod_small. Qed.

  Lemma ones_value : ones = 2 ^ n - 1.
  Proof. pose proof zero_is_word as [_ H]. symmetry. apply Z.mod_unique with (q := -1); lia. Qed.

  (** A sum that wraps falls below its operands. *)
  Lemma sum_without_overflow s t :
    is_word s -> is_word t -> s <= wrap (s + t) -> wrap (s + t) = s + t.
  Proof.
    unfold is_word, wrap. intros Hs Ht H.
    destruct (Z.lt_ge_cases (s + t) (2 ^ n)); [apply Z.mod_small; lia|].
    rewrite <- (Z.mod_unique (s + t) (2 ^ n) 1 (s + t - 2 ^ n)) in H; lia.
  Qed.

  Lemma quotient_is_word x y : is_word x -> is_word y -> is_word (quotient x y).
  Proof.
    intros. on_divisor y; [lia|]. split; [apply Z.div_pos; lia | apply Z.div_lt_upper_bound; nia].
  Qed.

  Lemma bit_wrap x i : bit (wrap x) i = (i <? n) && bit x i.
  Proof. apply Z.testbit_mod_pow2, width_is_word. Qed.

  Lemma bit_complement x i : bit (complement x) i = (0 <=? i) && (i <? n) && negb (bit x i).
  Proof.
    unfold complement. replace (-1 - x) with (Z.lnot x) by (unfold Z.lnot; lia). rewrite bit_wrap.
    destruct (Z.leb_spec 0 i); [now rewrite Z.lnot_spec|].
    now rewrite Z.testbit_neg_r, andb_false_r.
  Qed.

  Lemma bit_left x s i : 0 <= s -> bit (x << s) i = (i <? n) && bit x (i - s).
  Proof. intros. unfold shift_left. now rewrite bit_wrap, Z.mul_pow2_bits. Qed.

  Lemma bit_right x s i : 0 <= s -> bit (x >> s) i = (0 <=? i) && bit x (i + s).
  Proof.
    intros. destruct (Z.leb_spec 0 i); [now apply Z.div_pow2_bits | now apply Z.testbit_neg_r].
  Qed.
End AtWidth.

#[export] Hint Rewrite Z.land_spec Z.lor_spec Z.lxor_spec Z.bits_0 @bit_wrap @bit_complement : bits.
#[export] Hint Rewrite @bit_left @bit_right using lia : bits.

(** Turns an equation between words into one about their operands' bits at the position [i]. *)
Ltac at_bit i := unfold is_word in *; apply Z.bits_inj'; intros i ?; autorewrite with bits.

(** No operator leaves the words, so any term may stand for a variable of a law. *)
Lemma operate_is_word {W : width} o x y : is_word x -> is_word y -> is_word (operate o x y).
Proof.
  intros Hx Hy. pose proof (power_positive y (proj1 Hy)).
  assert (Hfixed : forall z, wrap z = z -> is_word z) by (intros z <-; apply wrap_is_word).
  destruct o; cbn [operate]; try apply wrap_is_word.
  1-3: apply Hfixed; rewrite <- (wrap_word x Hx), <- (wrap_word y Hy);
    at_bit i; now destruct (i <? n).
  - now apply quotient_is_word.
  - on_divisor y; [|pose proof (Z.mod_pos_bound x y)]; lia.
  - destruct Hx. split; [now apply Z.div_pos | apply Z.div_lt_upper_bound; nia].
Qed.

Lemma value_is_word {W : width} unknowns x :
  (forall name, is_word (unknowns name)) -> is_word (value unknowns x).
Proof.
  intros. induction x; cbn [value]; unfold complement; auto using wrap_is_word, operate_is_word.
Qed.
