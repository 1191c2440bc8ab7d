(** Hinted unit propagation. In a model of the node, the defining clauses are true, so every lemma
    is, and none can be empty. *)

From Stabcert Require Export Steps.

Notation some_holds M := (existsb (holds M outside)).

(** Clause [k] among those that tie a gate to its operands. *)
Definition defining_clause (gate : formula) (k : nat) : option (list formula) :=
  match gate with
  | Junction j fs =>
      (* A disjunction is a conjunction with every sign flipped. *)
      let dual := neg_if (negb (neutral j)) in
      match nth_error fs k with
      | Some f => Some [dual f; dual (neg gate)]
      | None => require Nat.eqb k (length fs); Some (dual gate :: map (fun f => dual (neg f)) fs)
      end
  | Binary Implies a b => nth_error [[a; gate]; [neg b; gate]; [neg a; b; neg gate]] k
  | Binary c a b =>
      let agree := neg_if (same_connective c Xor) gate in
      nth_error [[a; b; agree]; [neg a; neg b; agree]; [a; neg b; neg agree]; [neg a; b; neg agree]] k
  | _ => None
  end.

Lemma defining_clause_holds M gate k c : defining_clause gate k = Some c -> some_holds M c = true.
Proof.
  destruct gate as [| | |j fs|connective a b|]; try discriminate.
  - cbn [defining_clause]; destruct (nth_error fs k) as [f|] eqn:In; intros; conditions; calculate.
    + apply nth_error_In, (in_map (holds M outside)) in In.
      pose proof (proj1 (join_neutral j (map (holds M outside) fs))) as All.
      rewrite Forall_forall in All; specialize (fun H => All H _ In).
      destruct j, (join _ _), (holds M outside f); cbn in *; intuition congruence.
    + clear; induction fs as [|f fs IH]; [now destruct j|]; calculate.
      destruct j; cbn [join fold_right] in *;
        destruct (fold_right _ _ _), (existsb _ _), (holds M outside f); easy.
  - destruct connective; intros In%nth_error_In; repeat destruct In as [<-|In]; truth_table || easy.
Qed.

Definition hinted (known : table (list formula)) (h : hint) : option (list formula) :=
  match h with ByLemma k => get k known | ByDefinition gate k => defining_clause (unsigned gate) k end.

(** Follows the hints up to a conflict. Those after it must name clauses too. *)
Fixpoint conflicts (known : table (list formula)) (assumed : node) (hs : list hint) : bool :=
  match hs with
  | [] => false
  | h :: hs =>
      match hinted known h with
      | None => false
      | Some c =>
          match filter (fun f => negb (member (neg f) assumed)) c with
          | [] => forallb (fun h => if hinted known h then true else false) hs
          | f :: others => forallb (same f) others && conflicts known (add assumed f) hs
          end
      end
  end.

Fixpoint resolves (known : table (list formula)) (next : positive) (N : node) (ls : list lemma) : bool :=
  match ls with
  | [] => false
  | Derive c hs :: rest =>
      conflicts known (add_all N (map neg c)) hs &&
      match c, rest with
      | [], [] => true
      | _, _ => resolves (put next c known) (Pos.succ next) (match c with [f] => add N f | _ => N end) rest
      end
  end.

Definition resolution : node -> list lemma -> bool := resolves Leaf 1.

Section Soundness.
  Variable M : interpretation.
  Notation all_true := (throughout (fun c => some_holds M c = true)).

  Lemma hinted_holds known h c : all_true known -> hinted known h = Some c -> some_holds M c = true.
  Proof. destruct h; cbn; [apply (throughout_get (fun c => _ = true)) | eauto using defining_clause_holds]. Qed.

  Lemma true_literal_is_open assumed c :
    models M assumed -> some_holds M c = true ->
    exists f, In f (filter (fun f => negb (member (neg f) assumed)) c) /\ holds M outside f = true.
  Proof.
    intros Model (f & In & True)%existsb_exists; exists f; rewrite filter_In; repeat split; try easy.
    destruct (member _ _) eqn:False; [|easy].
    apply (member_holds M) in False; [|easy]; now rewrite holds_neg, True in False.
  Qed.

  Lemma no_conflict known hs : forall assumed,
    all_true known -> models M assumed -> conflicts known assumed hs = true -> False.
  Proof.
    induction hs as [|h hs IH]; [easy|]; cbn [conflicts]; intros assumed Known Model.
    destruct (hinted known h) as [c|] eqn:Hint; [|easy].
    destruct (true_literal_is_open assumed c) as (g & In & True); eauto using hinted_holds.
    destruct (filter _ c) as [|f others]; [easy|]; intros [Unit Rest]%andb_prop.
    revert Rest; apply IH, models_add; try easy; rewrite forallb_forall in Unit.
    now destruct In as [->| ->%Unit%same_eq].
  Qed.

  Lemma lemma_holds known N c hs :
    all_true known -> models M N -> conflicts known (add_all N (map neg c)) hs = true ->
    some_holds M c = true.
  Proof.
    intros Known Model Conflict; destruct (some_holds M c) eqn:False; [easy|]; exfalso.
    revert Conflict; apply no_conflict, models_add_all; try easy.
    induction c as [|f c IH]; [easy|]; apply orb_false_elim in False as [False Rest].
    calculate; now rewrite False, IH.
  Qed.

  Lemma nothing_resolves ls : forall known next N,
    all_true known -> models M N -> resolves known next N ls = true -> False.
  Proof.
    induction ls as [|[c hs] ls IH]; [easy|]; cbn [resolves]; intros known next N Known Model.
    intros [True%lemma_holds Rest]%andb_prop; try easy.
    destruct c as [|f [|g c]]; [easy | ..]; revert Rest; apply IH; auto using throughout_put.
    apply models_add; [easy|]; cbn in True; now rewrite orb_false_r in True.
  Qed.

  Lemma resolution_sound N ls : models M N -> resolution N ls = true -> False.
  Proof. now apply nothing_resolves. Qed.
End Soundness.
