(** Substitution for a parameter, always in the whole node. *)

From Stabcert Require Export Witnesses.

Definition substituted (N : node) (n : name) (t : term) : list formula :=
  map (set_parameters (fun m => if Pos.eqb m n then t else var (Param m))) (formulas N).

Definition with_parameter (M : interpretation) (n : name) (v : BinNums.N) : interpretation :=
  {| parameter m := if Pos.eqb m n then v else parameter M m; atom := atom M |}.

Lemma substituted_holds M N n v t :
  models M N -> (forall e, value (with_parameter M n v) e t = Z.of_N (parameter M n)) ->
  all_hold (with_parameter M n v) (substituted N n t) = true.
Proof.
  intros Model Image; unfold substituted; rewrite (all_hold_map M); [now apply formulas_hold|].
  intros f; apply holds_set_parameters; [easy|]; intros m e.
  destruct (Pos.eqb m n) eqn:E; [now apply Pos.eqb_eq in E as ->|]; calculate; cbn; now rewrite E.
Qed.

Lemma with_parameter_no_larger M n v : (v <= parameter M n)%N -> no_larger (with_parameter M n v) M.
Proof. intros H m; cbn; destruct (Pos.eqb_spec m n) as [->|]; lia. Qed.

(** Where [n = k], the two can be exchanged. *)
Definition instantiate (N : node) n k (above below : witness) : option (list (list formula)) :=
  require shows N above (var (Param n)) (number k) && shows N below (number k) (var (Param n));
  Some [substituted N n (number k)].

Lemma instantiate_sound M N n k above below children :
  models M N -> instantiate N n k above below = Some children ->
  exists M', no_larger M' M /\ some_child_holds M' children.
Proof.
  unfold instantiate; intros; conditions; witnesses outside; cbn [lookup] in *.
  exists (with_parameter M n (parameter M n)); split; [now apply with_parameter_no_larger|].
  cbn [existsb]; rewrite substituted_holds; [easy ..|]; intros; calculate; lia.
Qed.

(** A model at [n] is a model of one child at [n / 2], rounded down. *)
Definition normalize (N : node) (n : name) : list (list formula) :=
  map (fun r => substituted N n (plus (times 2 (var (Param n))) r)) [0; 1].

Lemma normalize_sound M N n :
  models M N -> exists M', no_larger M' M /\ some_child_holds M' (normalize N n).
Proof.
  intros Model; cbn [normalize map existsb].
  destruct (BinNat.N.Even_or_Odd (parameter M n)) as [[half E]|[half E]];
    exists (with_parameter M n half); (split; [apply with_parameter_no_larger; lia|]);
    rewrite orb_false_r; apply orb_true_iff; [left | right];
    (apply substituted_holds; [easy|]); intros; calculate;
    cbn [parameter with_parameter]; rewrite Pos.eqb_refl; lia.
Qed.
