(** Building formulas in normal form, and comparing them. *)

From Stabcert Require Export Ranges.

Definition operands (f : formula) : list formula :=
  match f with
  | Atom _ _ | Comparison _ => []
  | Not g | Iteration _ _ _ g => [g]
  | Junction _ fs => fs
  | Binary _ a b => [a; b]
  end.

Lemma operands_ind (P : formula -> Prop) :
  (forall f, Forall P (operands f) -> P f) -> forall f, P f.
Proof.
  intros Step; fix IH 1; intros f; apply Step; destruct f as [| |g|j fs|c a b|j a b g]; cbn.
  4: induction fs; constructor; [apply IH | assumption].
  all: repeat constructor; apply IH.
Qed.

(** Turns a fact about all operands into one fact for each. *)
Ltac each_operand :=
  repeat match goal with H : Forall _ (_ :: _) |- _ => apply Forall_cons_iff in H; destruct H end.

Definition same_junction (j k : junction) : bool :=
  match j, k with And, And | Or, Or => true | _, _ => false end.
Definition same_connective (c d : connective) : bool :=
  match c, d with Xor, Xor | Iff, Iff | Implies, Implies => true | _, _ => false end.

Fixpoint same (f g : formula) {struct f} : bool :=
  match f, g with
  | Atom p None, Atom q None => Pos.eqb p q
  | Atom p (Some t), Atom q (Some u) => Pos.eqb p q && same_term t u
  | Comparison t, Comparison u => same_term t u
  | Not f, Not g => same f g
  | Junction j fs, Junction k gs => if same_junction j k then same_list same fs gs else false
  | Binary c a b, Binary d a' b' =>
      if same_connective c d then if same a a' then same b b' else false else false
  | Iteration j a b f, Iteration k a' b' g =>
      if same_junction j k && same_term a a' && same_term b b' then same f g else false
  | _, _ => false
  end.

Lemma same_eq f : forall g, same f g = true -> f = g.
Proof.
  assert (forall j k, same_junction j k = true -> j = k) by now intros [] [].
  assert (forall c d, same_connective c d = true -> c = d) by now intros [] [].
  induction f as [f IH] using operands_ind; intros g E.
  destruct f, g; cbn [same operands] in *; conditions; try discriminate; each_operand;
    repeat f_equal; eauto using same_term_eq, Peqb_true_eq, same_list_eq.
Qed.

Definition neg (f : formula) : formula := match f with Not g => g | _ => Not f end.
Definition neg_if (b : bool) (f : formula) : formula := if b then neg f else f.
Definition is_negated (f : formula) : bool := match f with Not _ => true | _ => false end.
Definition unsigned (f : formula) : formula := match f with Not g => g | _ => f end.

Definition truth : formula := Junction And [].
Definition boolean (b : bool) : formula := if b then truth else Not truth.

Definition junct (j : junction) (fs : list formula) : formula :=
  match fs with [] => boolean (neutral j) | [f] => f | _ => Junction j fs end.

(** [t >= 0] *)
Definition nonnegative (t : term) : formula :=
  match monomials t with
  | [] => boolean (0 <=? constant t)
  | (_, c) :: _ => if 0 <? c then Comparison t else Not (Comparison (minus (number (-1)) t))
  end.

Definition at_least (t u : term) : formula := nonnegative (minus t u).
Definition equal (t u : term) : formula := Junction And [at_least t u; at_least u t].

(** The [t] of a formula that says [t >= 0]. *)
Definition inequality (f : formula) : option term :=
  match f with
  | Comparison t => Some t
  | Not (Comparison t) => Some (minus (number (-1)) t)
  | _ => None
  end.

(** Settles an equation between comparisons. *)
Ltac compare_numbers :=
  repeat match goal with
  | |- context [?a <=? ?b] => destruct (Z.leb_spec a b)
  | |- context [?a =? ?b] => destruct (Z.eqb_spec a b)
  end; try reflexivity; try lia.

Section Meaning.
  Variables (M : interpretation) (e : counters).

  Lemma holds_neg f : holds M e (neg f) = negb (holds M e f).
  Proof. destruct f; try easy; symmetry; apply negb_involutive. Qed.

  Lemma holds_neg_if b f : holds M e (neg_if b f) = xorb b (holds M e f).
  Proof. destruct b; cbn [neg_if]; rewrite ?holds_neg; now destruct (holds M e f). Qed.

  Lemma holds_unsigned f : holds M e (unsigned f) = xorb (is_negated f) (holds M e f).
  Proof. destruct f; cbn [unsigned is_negated]; rewrite ?xorb_false_l; try easy; cbn; now destruct (holds M e f). Qed.

  Lemma holds_boolean b : holds M e (boolean b) = b.
  Proof. now destruct b. Qed.

  Lemma holds_junct j fs : holds M e (junct j fs) = join j (map (holds M e) fs).
  Proof. destruct fs as [|f [|]]; [now destruct j | symmetry; apply join_one | easy]. Qed.

  Lemma holds_nonnegative t : holds M e (nonnegative t) = (0 <=? value M e t).
  Proof.
    unfold nonnegative; destruct (monomials t) as [|[x c] ms] eqn:E.
    - now rewrite holds_boolean, value_constant.
    - destruct (0 <? c); [easy|]; cbn [holds]; autorewrite with meaning; compare_numbers.
  Qed.

  Lemma holds_at_least t u : holds M e (at_least t u) = (value M e u <=? value M e t).
  Proof. unfold at_least; rewrite holds_nonnegative, value_minus; compare_numbers. Qed.

  Lemma holds_equal t u : holds M e (equal t u) = (value M e t =? value M e u).
  Proof. cbn [equal holds map]; rewrite !holds_at_least; compare_numbers. Qed.

  Lemma holds_inequality f t : inequality f = Some t -> holds M e f = (0 <=? value M e t).
  Proof.
    unfold inequality; intros; conditions; cbn [holds]; autorewrite with meaning; compare_numbers.
  Qed.
End Meaning.

Global Hint Rewrite holds_neg holds_neg_if holds_unsigned holds_boolean holds_junct
  holds_nonnegative holds_at_least holds_equal : meaning.
Global Opaque neg neg_if boolean junct nonnegative at_least equal.

(** Computes the meaning of the formulas and terms that a rule has built. *)
Ltac calculate :=
  repeat progress (cbn [holds map option_map forallb existsb lookup push]; autorewrite with meaning).

(** Settles a goal by trying both values of each formula in it. *)
Ltac truth_table :=
  calculate;
  repeat match goal with |- context [holds ?M ?e ?f] => destruct (holds M e f) end;
  cbn; congruence.
