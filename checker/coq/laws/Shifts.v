(** The laws of shifts. Most hold bit by bit; those about order see [x >> s] as a quotient. *)

From Stabcert Require Import Bits.

Section AtWidth.
  Context {W : width}.

  (** * Masks: [ones << s] has the bits from [s] to [n - 1] *)

  Lemma mask_block s : is_word s -> ones << s << 1 & complement (ones << s) = 0.
  Proof. intros. at_bit i. lia. Qed.

  Lemma mask_above s : is_word s -> s & ones << s = 0.
  Proof.
    intros. at_bit i.
    pose proof (Z.pow_gt_lin_r 2 s). pose proof (bit_of_small s s i). lia.
  Qed.

  (** The mask is empty unless it has the top bit. *)
  Lemma mask_range s : is_word s -> ones << s <> 0 <-> s < n.
  Proof.
    intros [Hs _]. split.
    - intros Hmask. apply Z.nle_gt. contradict Hmask. at_bit i. lia.
    - intros Hn Hmask. apply (f_equal (fun x => bit x (n - 1))) in Hmask.
      autorewrite with bits in Hmask. lia.
  Qed.

  Lemma mask_order s t : is_word s -> s < t -> ones << t & complement (ones << s << 1) = 0.
  Proof. intros. at_bit i. lia. Qed.

  (** * To the left *)

  Lemma shl_mask x s : is_word s -> x << s & complement (ones << s) = 0.
  Proof. intros. at_bit i. pose proof (Z.testbit_neg_r x (i - s)). lia. Qed.

  Lemma shl_and x y s : is_word s -> (x & y) << s = x << s & y << s.
  Proof. intros. at_bit i. now destruct (i <? n). Qed.

  Lemma shl_or x y s : is_word s -> Z.lor x y << s = Z.lor (x << s) (y << s).
  Proof. intros. at_bit i. now destruct (i <? n). Qed.

  Lemma shl_xor x y s : is_word s -> Z.lxor x y << s = Z.lxor (x << s) (y << s).
  Proof. intros. at_bit i. now destruct (i <? n). Qed.

  Lemma shl_sum x s t :
    is_word s -> is_word t -> s <= wrap (s + t) -> x << s << t = x << wrap (s + t).
  Proof.
    intros. rewrite sum_without_overflow by assumption. at_bit i.
    replace (i - t - s) with (i - (s + t)) by ring. lia.
  Qed.

  (** * There and back *)

  Lemma shl_shr x s : is_word s -> x << s >> s = x & ones >> s.
  Proof. intros. at_bit i. rewrite Z.add_simpl_r. lia. Qed.

  Lemma shr_shl x s : is_word s -> x >> s << s = x & ones << s.
  Proof. intros. at_bit i. rewrite Z.sub_add. lia. Qed.

  (** Shifting back loses nothing, since the result is at most [x]. *)
  Lemma shr_zero x s : is_word x -> is_word s -> x >> s = 0 <-> x & ones << s = 0.
  Proof.
    intros [Hx Hn] Hs. rewrite <- shr_shl by assumption. unfold shift_left, shift_right.
    pose proof (power_positive s (proj1 Hs)) as Hp.
    pose proof (Z.div_pos x _ Hx Hp). pose proof (Z.mul_div_le x _ Hp).
    rewrite wrap_word by (split; lia). rewrite Z.mul_eq_0. lia.
  Qed.

  (** * To the right *)

  Lemma shr_twice x s t : 0 <= s -> 0 <= t -> x >> s >> t = x >> s + t.
  Proof. intros. at_bit i. replace (i + t + s) with (i + (s + t)) by ring. lia. Qed.

  Lemma shr_order x y s : is_word s -> x <= y -> x >> s <= y >> s.
  Proof. intros [Hs _]. now apply Z.div_le_mono, power_positive. Qed.

  Lemma shr_further x s t : is_word x -> is_word s -> s < t -> x >> t <= x >> s >> 1.
  Proof.
    intros [Hx _] [Hs _] Ht. rewrite shr_twice by lia. apply Z.div_le_compat_l; [assumption|].
    split; [apply power_positive | apply Z.pow_le_mono_r]; lia.
  Qed.

  Lemma shr_and x y s : is_word s -> (x & y) >> s = x >> s & y >> s.
  Proof. intros. at_bit i. now destruct (0 <=? i). Qed.

  Lemma shr_or x y s : is_word s -> Z.lor x y >> s = Z.lor (x >> s) (y >> s).
  Proof. intros. at_bit i. now destruct (0 <=? i). Qed.

  Lemma shr_xor x y s : is_word s -> Z.lxor x y >> s = Z.lxor (x >> s) (y >> s).
  Proof. intros. at_bit i. now destruct (0 <=? i). Qed.

  Lemma shr_sum x s t :
    is_word s -> is_word t -> s <= wrap (s + t) -> x >> s >> t = x >> wrap (s + t).
  Proof.
    intros Hs Ht H. rewrite sum_without_overflow by assumption.
    apply shr_twice; [apply Hs | apply Ht].
  Qed.

  Lemma shr_swap x s t : is_word s -> is_word t -> x >> s >> t = x >> t >> s.
  Proof. intros [Hs _] [Ht _]. now rewrite !shr_twice, Z.add_comm. Qed.
End AtWidth.
