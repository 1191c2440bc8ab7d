(** A schema as a Coq user would state it. [means] computes the proposition that
    [stabcert export --to coq] writes, so an exported theorem follows from [check_sound] by conversion. *)

From Stabcert Require Export Checker.

(** A key for running the checker inside Coq: a hash of the top of a formula. *)
Definition mix (hash x : Z) : Z := Z.land (5 * hash + x) 4095.
Definition term_hash (t : term) : Z := fold_left mix (map snd (monomials t)) (constant t).

Fixpoint hash (depth : nat) (f : formula) : Z :=
  match f, depth with
  | Atom p index, _ => mix (match index with Some t => term_hash t | None => 0 end) (64 * Zpos p)
  | Comparison t, _ => term_hash t
  | _, S depth => fold_left mix (map (hash depth) (firstn 3 (operands f))) 1
  | _, O => 0
  end.

Definition shallow_key (f : formula) : positive := Z.to_pos (mix (hash 4 f) 0 + 1).

(** Whether an index is in one of the runs of a model. *)
Definition within (runs : list (Z * Z)) (v : Z) : bool := existsb (fun r => (fst r <=? v) && (v <=? snd r)) runs.

(** Whether a formula has no iteration. *)
Fixpoint is_flat (f : formula) : bool :=
  match f with
  | Atom _ _ | Comparison _ => true
  | Not g => is_flat g
  | Junction _ fs => forallb is_flat fs
  | Binary _ a b => is_flat a && is_flat b
  | Iteration _ _ _ _ => false
  end.

Fixpoint chain (j : junction) (Ps : list Prop) : Prop :=
  match Ps, j with
  | [], And => True
  | [], Or => False
  | [P], _ => P
  | P :: Ps, And => P /\ chain j Ps
  | P :: Ps, Or => P \/ chain j Ps
  end.

Lemma chain_cons j P Ps :
  chain j (P :: Ps) <-> match j with And => P /\ chain j Ps | Or => P \/ chain j Ps end.
Proof. destruct j, Ps; cbn; tauto. Qed.

Definition total_of (xs : list Z) : Z := match xs with [] => 0 | x :: xs => fold_left Z.add xs x end.

Lemma total_of_sum xs : total_of xs = fold_right Z.add 0 xs.
Proof.
  destruct xs as [|x xs]; [easy|]; cbn; revert x; induction xs; intros; cbn; rewrite ?IHxs; lia.
Qed.

Lemma subtract_all xs : forall x, fold_left Z.sub xs x = x - fold_right Z.add 0 xs.
Proof. induction xs; intros; cbn; rewrite ?IHxs; lia. Qed.

Definition joined (j : junction) (xs : list bool) : bool :=
  match xs with [] => neutral j | x :: xs => fold_left (match j with And => andb | Or => orb end) xs x end.

Lemma joined_is_join j xs : joined j xs = join j xs.
Proof.
  destruct xs as [|x xs]; [now destruct j|]; cbn [joined]; revert x.
  induction xs as [|y xs IH]; intros; cbn [fold_left]; rewrite ?IH; now destruct j, x.
Qed.

Section Statement.
  Variables (sizes : name -> nat) (flags : name -> bool) (rows : name -> Z -> bool).

  Definition interpretation_of : interpretation := {|
    parameter n := N.of_nat (sizes n);
    atom p index := match index with Some v => rows p v | None => flags p end |}.
  Notation M := interpretation_of.

  Definition variable_of (e : counters) (x : variable) : Z :=
    match x with Param n => Z.of_nat (sizes n) | Counter k => e k end.

  (** The parts of a term that have this sign, without it. *)
  Definition side (sign : Z) (e : counters) (t : term) : list Z :=
    fold_right
      (fun m rest =>
         let (c, x) := (sign * snd m, variable_of e (fst m)) in
         if 0 <? c then (if c =? 1 then x else c * x) :: rest else rest)
      (if 0 <? sign * constant t then [sign * constant t] else []) (monomials t).

  Definition gains e t := total_of (side 1 e t).
  Definition losses e t := total_of (side (-1) e t).

  Definition spell (e : counters) (t : term) : Z :=
    match side 1 e t, side (-1) e t with
    | [], x :: xs => fold_left Z.sub xs (- x)
    | _, xs => fold_left Z.sub xs (gains e t)
    end.

  Lemma gains_minus_losses e t : gains e t - losses e t = value M e t.
  Proof.
    unfold gains, losses, side; rewrite !total_of_sum.
    change (value M e t) with (constant t + fold_right (fun m sum => snd m * lookup M e (fst m) + sum) 0 (monomials t)).
    induction (monomials t) as [|[x c] ms IH]; cbn [fold_right fst snd].
    - destruct (Z.ltb_spec 0 (1 * constant t)), (Z.ltb_spec 0 (-1 * constant t)); cbn [fold_right]; lia.
    - replace (lookup M e x) with (variable_of e x) by (destruct x; cbn; lia).
      destruct (Z.ltb_spec 0 (1 * c)), (Z.ltb_spec 0 (-1 * c)); cbn [fold_right]; try lia.
      + destruct (Z.eqb_spec (1 * c) 1); [replace c with 1 by lia|]; lia.
      + destruct (Z.eqb_spec (-1 * c) 1); [replace c with (-1) by lia|]; lia.
      + replace c with 0 by lia; lia.
  Qed.

  Lemma spell_is_value e t : spell e t = value M e t.
  Proof.
    rewrite <- gains_minus_losses; unfold spell, gains, losses; rewrite (total_of_sum (side (-1) e t)).
    destruct (side 1 e t), (side (-1) e t); rewrite subtract_all; cbn [total_of fold_right]; lia.
  Qed.

  (** A flat formula as a Boolean expression. *)
  Fixpoint test (e : counters) (f : formula) : bool :=
    match f with
    | Atom p None => flags p
    | Atom p (Some t) => rows p (spell e t)
    | Comparison t => losses e t <=? gains e t
    | Not g => negb (test e g)
    | Junction j fs => joined j (map (test e) fs)
    | Binary c a b => connect c (test e a) (test e b)
    | Iteration _ _ _ _ => holds M e f
    end.

  Lemma test_is_holds e f : test e f = holds M e f.
  Proof.
    induction f as [[p [t|]|t|g|j fs|c a b|] IH] using operands_ind; cbn [test holds operands] in *;
      each_operand; rewrite ?spell_is_value, ?joined_is_join; try easy; try congruence.
    - rewrite <- gains_minus_losses; compare_numbers.
    - f_equal; now apply map_ext_Forall.
  Qed.

  Fixpoint means (e : counters) (f : formula) : Prop :=
    match f with
    | Atom _ _ => test e f = true
    | Comparison t => gains e t >= losses e t
    | Not g =>
        match g with
        | Atom _ _ => test e g = false
        | Comparison t => gains e t < losses e t
        | _ => ~ means e g
        end
    | Junction j fs => chain j (map (means e) fs)
    | Binary Implies a b => means e a -> means e b
    | Binary Iff a b => if is_flat f then test e a = test e b else means e a <-> means e b
    | Binary Xor a b => if is_flat f then test e a <> test e b else ~ (means e a <-> means e b)
    | Iteration And a b body => forall i, spell e a <= i <= spell e b -> means (push i e) body
    | Iteration Or a b body => exists i, spell e a <= i <= spell e b /\ means (push i e) body
    end.

  Lemma means_holds f : forall e, means e f <-> holds M e f = true.
  Proof.
    induction f as [[p t|t|g|j fs|c a b|j a b body] IH] using operands_ind; intros e;
      cbn [operands] in IH; each_operand.
    - now rewrite <- test_is_holds.
    - cbn [means holds]; rewrite Z.leb_le, <- gains_minus_losses; lia.
    - transitivity (~ means e g); [|rewrite H; cbn [holds]; now rewrite negb_true_iff, not_true_iff_false].
      destruct g; cbn [means]; [symmetry; apply not_true_iff_false | lia | reflexivity ..].
    - cbn [means holds]; induction IH as [|g gs Hg _ Rest]; [now destruct j|]; cbn [map].
      rewrite chain_cons; destruct j; rewrite Hg, Rest; symmetry; [apply andb_true_iff | apply orb_true_iff].
    - destruct c; cbn [means holds]; try destruct (is_flat _); rewrite ?test_is_holds, ?H, ?H0;
        destruct (holds M e a), (holds M e b); cbn; intuition congruence.
    - destruct j; cbn [means holds]; rewrite !spell_is_value, ?over_all, ?over_some; now setoid_rewrite H.
  Qed.

  Definition conjuncts (A : formula) : list formula := match A with Junction And fs => fs | _ => [A] end.

  Lemma conjuncts_hold A : all_hold M (conjuncts A) = holds M outside A.
  Proof.
    destruct A as [| | |[] fs| |]; try apply andb_true_r; cbn; induction fs; cbn; congruence.
  Qed.

  Definition conclusion (c : claim) (F : formula) : Prop :=
    match c with Valid | Satisfiable => means outside F | Unsatisfiable | Invalid => ~ means outside F end.

  (** [A1 -> A2 -> ... -> F], and [A1 /\ A2 /\ ... /\ F]. *)
  Definition implication c F A := fold_right (fun f rest => means outside f -> rest) (conclusion c F) (conjuncts A).
  Definition example c F A := fold_right (fun f rest => means outside f /\ rest) (conclusion c F) (conjuncts A).

  Theorem refuted c F A steps : check shallow_key c F A (Refutation steps) = Verified -> implication c F A.
  Proof.
    intros Checked; assert (H : holds M outside A = true -> conclusion c F).
    { destruct c; try discriminate Checked; apply check_sound in Checked; intros ?%Checked; cbn;
        rewrite means_holds; congruence. }
    rewrite <- conjuncts_hold in H; unfold implication; induction (conjuncts A) as [|f fs IH]; [now apply H|].
    cbn [fold_right]; intros Holds%means_holds; apply IH; cbn [forallb] in H; now rewrite Holds in H.
  Qed.

  Theorem exhibited c F A : check shallow_key c F A (Model M) = Verified -> example c F A.
  Proof.
    intros Checked; assert (all_hold M (conjuncts A) = true /\ conclusion c F) as [Assumed Concluded].
    { rewrite conjuncts_hold; destruct c; try discriminate Checked; cbn [check conclusion] in *;
        (destruct (satisfies _ _) eqn:Holds; [|easy]); generalize (satisfies_sound _ _ Holds);
        rewrite means_holds; unfold root; calculate; now destruct (holds M outside F), (holds M outside A). }
    unfold example; induction (conjuncts A) as [|f fs IH]; [easy|].
    apply andb_prop in Assumed as [?%means_holds ?%IH]; now split.
  Qed.
End Statement.
