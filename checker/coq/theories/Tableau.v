(** The rules of STAB, and cut. A model of the node is a model of some child, unchanged. *)

From Stabcert Require Export Unfolding.

(** Whether a junction, under this sign, asks for all of its operands rather than for one. *)
Definition is_universal (j : junction) (negated : bool) : bool := xorb negated (neutral j).

(** One child for each way to make [f] true or, if it is [negated], false. *)
Definition cases (negated : bool) (f : formula) : option (list (list formula)) :=
  match f with
  | Junction j fs =>
      let fs := map (neg_if negated) fs in
      Some (if is_universal j negated then [fs] else map (fun f => [f]) fs)
  | Binary Implies a b => Some (if negated then [[a; neg b]] else [[neg a]; [b]])
  | Binary c a b =>
      let b := neg_if (xorb negated (same_connective c Xor)) b in Some [[a; b]; [neg a; neg b]]
  | Iteration j a b body =>
      let guard := at_least b a in
      let fs := map (neg_if negated) (peel j a b body) in
      Some (if is_universal j negated then [[neg guard]; guard :: fs] else [[guard; Junction Or fs]])
  | _ => None
  end.

Lemma junction_cases M j negated fs :
  let signed := map (neg_if negated) fs in
  existsb (all_hold M) (if is_universal j negated then [signed] else map (fun f => [f]) signed) =
  xorb negated (join j (map (holds M outside) fs)).
Proof.
  destruct j, negated; cbn -[xorb]; cbn [xorb is_universal neutral existsb]; rewrite ?orb_false_r;
    (induction fs as [|f fs IH]; [easy|]); cbn [map forallb existsb fold_right]; rewrite IH;
    destruct (fold_right _ _ _); truth_table.
Qed.

Lemma cases_sound M negated f children :
  cases negated f = Some children -> existsb (all_hold M) children = xorb negated (holds M outside f).
Proof.
  destruct f as [| | |j fs|[] a b|j a b body]; cbn [cases]; intros H; try discriminate H;
    apply Some_injective in H as <-; [apply junction_cases | destruct negated; truth_table ..|].
  cbn [holds]; destruct (Z.leb_spec0 (value M outside a) (value M outside b)) as [Ranks|None].
  - rewrite over_last by easy; apply Z.leb_le in Ranks.
    destruct j, negated; unfold peel; cbn [is_universal neutral xorb]; calculate; rewrite Ranks;
      now destruct (over _ _ _ _), (holds M _ body).
  - rewrite over_empty by lia; apply Z.leb_nle in None.
    destruct j, negated; unfold peel; cbn [is_universal neutral xorb]; calculate; now rewrite None.
Qed.

Definition decompose (N : node) (f : formula) : option (list (list formula)) :=
  require member f N; cases (is_negated f) (unsigned f).

Lemma decompose_sound M N f children :
  models M N -> decompose N f = Some children -> some_child_holds M children.
Proof.
  unfold decompose; intros; conditions; erewrite cases_sound by eassumption.
  rewrite holds_unsigned, (member_holds M N f) by easy; now destruct (is_negated f).
Qed.

Definition clash (N : node) (f : formula) : bool := member f N && member (neg f) N.

Lemma clash_sound M N f : models M N -> clash N f = true -> False.
Proof.
  intros Model [Yes%(member_holds M) No%(member_holds M)]%andb_prop; try easy.
  now rewrite holds_neg, Yes in No.
Qed.

(** [P_a] and [~P_b] differ, so [a] and [b] do. *)
Definition closure (N : node) (f g : formula) : option (list (list formula)) :=
  require member f N && member g N;
  match f, g with
  | Atom p (Some a), Not (Atom q (Some b)) => require Pos.eqb p q; Some [[neg (equal a b)]]
  | _, _ => None
  end.

Lemma closure_sound M N f g children :
  models M N -> closure N f g = Some children -> some_child_holds M children.
Proof.
  unfold closure; intros Model; destruct (_ && _) eqn:Members; [|easy].
  apply andb_prop in Members as [Yes%(member_holds M) No%(member_holds M)]; try easy.
  intros; conditions; calculate; compare_numbers.
  match goal with H : Pos.eqb _ _ = true |- _ => apply Pos.eqb_eq in H as -> end.
  cbn [holds option_map] in *; apply negb_true_iff in No; congruence.
Qed.
