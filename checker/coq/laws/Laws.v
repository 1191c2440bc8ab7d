(** Every law that a proof about words may use holds at every width. The table repeats
    [formats/src/read/words/laws.rs], and the test [laws_in_coq] fails if they differ. *)

From Stabcert Require Import Infix Bits Shifts Products.

(** The name of each law, its variables, and its text. *)
Definition laws : list (string * string * string) := [
  ("same-mul",    "x y u v", "x = u && y = v -> x * y = u * v");
  ("same-rem",    "x y u v", "x = u && y = v -> x % y = u % v");
  ("same-shl",    "x y u v", "x = u && y = v -> x << y = u << v");
  ("same-shr",    "x y u v", "x = u && y = v -> x >> y = u >> v");
  ("mask-block",  "s",       "~0 << s << 1 & ~(~0 << s) = 0");
  ("mask-above",  "s",       "s & ~0 << s = 0");
  ("mask-range",  "s",       "~0 << s != 0 <-> s < n");
  ("mask-order",  "s t",     "s < t -> ~0 << t & ~(~0 << s << 1) = 0");
  ("shl-mask",    "x s",     "x << s & ~(~0 << s) = 0");
  ("shl-and",     "x y s",   "(x & y) << s = x << s & y << s");
  ("shl-or",      "x y s",   "(x | y) << s = x << s | y << s");
  ("shl-xor",     "x y s",   "(x ^ y) << s = x << s ^ y << s");
  ("shl-sum",     "x s t",   "s <= s + t -> x << s << t = x << s + t");
  ("shl-shr",     "x s",     "x << s >> s = x & ~0 >> s");
  ("shr-shl",     "x s",     "x >> s << s = x & ~0 << s");
  ("shr-zero",    "x s",     "x >> s = 0 <-> x & ~0 << s = 0");
  ("shr-order",   "x y s",   "x <= y -> x >> s <= y >> s");
  ("shr-further", "x s t",   "s < t -> x >> t <= x >> s >> 1");
  ("shr-and",     "x y s",   "(x & y) >> s = x >> s & y >> s");
  ("shr-or",      "x y s",   "(x | y) >> s = x >> s | y >> s");
  ("shr-xor",     "x y s",   "(x ^ y) >> s = x >> s ^ y >> s");
  ("shr-sum",     "x s t",   "s <= s + t -> x >> s >> t = x >> s + t");
  ("shr-swap",    "x s t",   "x >> s >> t = x >> t >> s");
  ("mul-low",     "x y",     "x * y & (x ^ x - 1) = x & ~(x - 1) & -(y & 1)");
  ("div-rem",     "x y",     "x / y * y + x % y = x");
  ("div-zero",    "x y",     "y = 0 -> x / y = ~0");
  ("div-one",     "x y",     "y = 1 -> x / y = x");
  ("div-small",   "x y",     "x / y = 0 <-> x < y");
  ("div-once",    "x y",     "y <= x && x - y < y -> x / y = 1");
  ("div-order",   "x y u v", "x <= u && v <= y -> x / y <= u / v");
  ("div-swap",    "x y z",   "y != 0 && z != 0 -> (z <= x / y <-> y <= x / z)");
  ("div-power",   "x s",     "1 << s != 0 -> x / (1 << s) = x >> s");
  ("rem-small",   "x y",     "x < y || y = 0 -> x % y = x");
  ("rem-below",   "x y",     "y != 0 -> x % y < y");
  ("rem-bound",   "x y",     "y <= x -> x % y <= x - y");
  ("rem-power",   "x y",     "y & y - 1 = 0 -> x % y = x & y - 1")
]%string.

Definition is_sound (law : string * string * string) : Prop :=
  let '(_, variables, text) := law in exists c, read variables text = Some c /\ is_valid c.

(** Reads the first law of a list, and leaves what it says about integers. *)
Ltac read_law :=
  apply Forall_cons; [
    eexists; split; [vm_compute; reflexivity|]; intros W unknowns are_words;
    cbn [is_true value operate];
    rewrite ?(wrap_word 0 zero_is_word), ?(wrap_word 1 one_is_word), ?(wrap_word n width_is_word)
  |].

Ltac by_congruence := read_law; [intros [-> ->]; reflexivity|].
Tactic Notation "by_lemma" uconstr(lemma) := read_law; [apply lemma; auto|].

Theorem laws_are_sound : Forall is_sound laws.
Proof.
  do 4 by_congruence.
  by_lemma mask_block. by_lemma mask_above. by_lemma mask_range. by_lemma mask_order.
  by_lemma shl_mask. by_lemma shl_and. by_lemma shl_or. by_lemma shl_xor. by_lemma shl_sum.
  by_lemma shl_shr. by_lemma shr_shl. by_lemma shr_zero. by_lemma shr_order. by_lemma shr_further.
  by_lemma shr_and. by_lemma shr_or. by_lemma shr_xor. by_lemma shr_sum. by_lemma shr_swap.
  by_lemma mul_low. by_lemma div_rem. by_lemma div_zero. by_lemma div_one. by_lemma div_small.
  by_lemma div_once. by_lemma div_order. by_lemma div_swap. by_lemma div_power. by_lemma rem_small.
  by_lemma rem_below. by_lemma rem_bound. by_lemma rem_power.
  apply Forall_nil.
Qed.
