(** The edges that leave the tree. Each shows that a model of the leaf yields one of a companion. *)

From Stabcert Require Export Witnesses.

(** Each formula is in the node, or is a comparison that the next witness shows. *)
Fixpoint implies (N : node) (fs : list formula) (ws : list witness) : bool :=
  match fs with
  | [] => match ws with [] => true | _ => false end
  | f :: fs =>
      if member f N then implies N fs ws else
      match inequality f, ws with
      | Some t, w :: ws => shows N w t (number 0) && implies N fs ws
      | _, _ => false
      end
  end.

Lemma implies_sound M N fs : forall ws, models M N -> implies N fs ws = true -> all_hold M fs = true.
Proof.
  induction fs as [|f fs IH]; [easy|]; cbn [implies forallb]; intros; conditions;
    apply andb_true_intro; split; eauto using member_holds.
  witnesses outside; erewrite holds_inequality by eassumption; now apply Z.leb_le.
Qed.

(** The amount by which a parameter falls. *)
Definition fall (shifts : list shift) (n : name) : Z :=
  match find (fun s => Pos.eqb (shifted s) n) shifts with Some s => amount s | None => 0 end.

Definition has_room (N : node) (s : shift) : bool :=
  (0 <? amount s) && shows N (room s) (var (Param (shifted s))) (number (amount s)).

Definition loops (N : node) (kept : list formula) (ws : list witness) (shifts : list shift) : bool :=
  match shifts with
  | [] => false
  | _ =>
      distinct (map shifted shifts) && forallb (has_room N) shifts &&
      implies N (map (set_parameters (fun n => plus (var (Param n)) (- fall shifts n))) kept) ws
  end.

Lemma fall_is_possible M N shifts n :
  models M N -> forallb (has_room N) shifts = true -> 0 <= fall shifts n <= Z.of_N (parameter M n).
Proof.
  unfold fall; intros Model Room; destruct (find _ _) as [s|] eqn:Found; [|lia].
  apply find_some in Found as [In <-%Pos.eqb_eq]; rewrite forallb_forall in Room.
  apply Room, andb_prop in In as [?%Z.ltb_lt ?]; witnesses outside; cbn [lookup] in *; lia.
Qed.

(** With the same atoms, the companion has a model at parameters of which one is smaller. *)
Lemma loops_sound M N kept ws shifts :
  models M N -> loops N kept ws shifts = true ->
  exists M' s, no_larger M' M /\ In s shifts /\
    (parameter M' (shifted s) < parameter M (shifted s))%N /\ all_hold M' kept = true.
Proof.
  unfold loops; intros Model; destruct shifts as [|s rest] eqn:E; [easy|]; rewrite <- E.
  intros [[_ Room]%andb_prop Implied%(implies_sound M)]%andb_prop; [|easy].
  pose proof (fun n => fall_is_possible M N shifts n Model Room) as Possible.
  assert (0 < fall shifts (shifted s)).
  { subst; unfold fall; cbn [find forallb] in *; rewrite Pos.eqb_refl.
    unfold has_room in Room; conditions; now apply Z.ltb_lt. }
  exists {| parameter n := Z.to_N (Z.of_N (parameter M n) - fall shifts n); atom := atom M |}, s.
  repeat split; [intros n; specialize (Possible n); cbn; lia | subst; now left | ..].
  - specialize (Possible (shifted s)); cbn; lia.
  - rewrite <- Implied; symmetry; apply all_hold_map; intros f.
    apply holds_set_parameters; [easy|]; intros n e; specialize (Possible n); calculate; cbn; lia.
Qed.
