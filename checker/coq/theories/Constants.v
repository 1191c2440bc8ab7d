(** The rewrite that removes [true] and [false] from inside a formula, by the truth tables. *)

From Stabcert Require Export Substitution.

Definition is_boolean (b : bool) (f : formula) : bool := same f (boolean b).

Lemma is_boolean_holds M e b f : is_boolean b f = true -> holds M e f = b.
Proof. intros ->%same_eq; apply holds_boolean. Qed.

Definition simple_junction (j : junction) (fs : list formula) : formula :=
  if existsb (is_boolean (negb (neutral j))) fs then boolean (negb (neutral j))
  else junct j (filter (fun f => negb (is_boolean (neutral j) f)) fs).

Lemma holds_simple_junction M e j fs : holds M e (simple_junction j fs) = join j (map (holds M e) fs).
Proof.
  apply (equal_by_neutral j); unfold simple_junction.
  destruct (existsb _ fs) eqn:Decided; calculate; rewrite !join_neutral, !Forall_map, !Forall_forall.
  - apply existsb_exists in Decided as (f & In & Value%(is_boolean_holds M e)).
    split; [now destruct j | intros All; rewrite <- Value; auto].
  - setoid_rewrite filter_In; split; [|now intros All f []; auto].
    intros All f In; destruct (is_boolean (neutral j) f) eqn:E; [now apply is_boolean_holds|].
    apply All; now rewrite E.
Qed.

Definition as_boolean (f : formula) : option bool := find (fun b => is_boolean b f) [true; false].

Lemma as_boolean_holds M e f b : as_boolean f = Some b -> holds M e f = b.
Proof. intros [_ H]%find_some; now apply is_boolean_holds. Qed.

Definition simple_binary (c : connective) (a b : formula) : formula :=
  let beside known other :=
    match c with
    | Implies => simple_junction Or [neg a; b]
    | Iff => neg_if (negb known) other
    | Xor => neg_if known other
    end in
  match as_boolean a, as_boolean b with
  | Some known, _ => beside known b
  | _, Some known => beside known a
  | _, _ => Binary c a b
  end.

Lemma holds_simple_binary M e c a b :
  holds M e (simple_binary c a b) = connect c (holds M e a) (holds M e b).
Proof.
  unfold simple_binary; destruct (as_boolean a) eqn:E; [|clear E; destruct (as_boolean b) eqn:E; [|easy]];
    apply (as_boolean_holds M e) in E as <-; destruct c; rewrite ?holds_simple_junction; truth_table.
Qed.

Definition simplify : formula -> formula :=
  summarise (fun f parts =>
    match f, parts with
    | Junction j _, _ => simple_junction j parts
    | Not _, [g] => neg g
    | Binary c _ _, [a; b] => simple_binary c a b
    | Iteration j a b _, [body] => if is_boolean (neutral j) body then body else Iteration j a b body
    | _, _ => f
    end).

Lemma holds_simplify M f : forall e, holds M e (simplify f) = holds M e f.
Proof.
  revert f; apply (summarise_ind (fun f g => forall e, holds M e g = holds M e f)).
  intros [| |g|j fs|c a b|j a b g] simple IH e; cbn [operands map] in *; each_operand; try easy.
  - calculate; congruence.
  - rewrite holds_simple_junction, map_map; cbn [holds]; f_equal.
    apply map_ext_in; rewrite Forall_forall in IH; auto.
  - rewrite holds_simple_binary; cbn [holds]; congruence.
  - destruct (is_boolean _ _) eqn:Unit; [|now apply over_ext].
    rewrite (is_boolean_holds _ _ _ _ Unit); symmetry; apply over_neutral; intros.
    rewrite <- H; now apply is_boolean_holds.
Qed.
