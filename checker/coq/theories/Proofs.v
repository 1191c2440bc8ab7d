(** Replays a proof, and shows that a finished one is a refutation.

    Call a node void below [s] if it has no model of size less than [s]. Suppose that every
    companion is void below [s]. Then each node is void below [s + 1], in the order in which the
    nodes finish: a loop descends to a companion, a reuse points to one that has finished, and any
    other step passes a model on to a child. By induction on [s], no node has a model. *)

From Stabcert Require Export Tableau Parameters Cycles Resolution Tracks.

Section Children.
  Variable N : node.

  Definition joining (base : node) (children : option (list (list formula))) : option (list node) :=
    let? children := children in
    require forallb (forallb is_closed) children; Some (map (add_all base) children).

  Definition extending := joining N.
  Definition replacing := joining (emptied N).
  Definition closing (closes : bool) : option (list node) := require closes; Some [].
  Definition only (child : option (list formula)) := let? child := child in Some [child].

  (** The children of a step that does not leave the tree. *)
  Definition children (s : step) : option (list node) :=
    match s with
    | Decompose f => extending (decompose N f)
    | Clash f => closing (clash N f)
    | Closure f g => extending (closure N f g)
    | Arithmetic w => closing (shows N w (number 0) (number 1))
    | Cut f => extending (Some [[f]; [neg f]])
    | Unfold f how => extending (unfold N f how)
    | Instantiate n k above below => replacing (instantiate N n k above below)
    | Normalize n => replacing (Some (normalize N n))
    | Resolution lemmas => closing (resolution N lemmas)
    | Rewrite target how => replacing (only (rewrite N target how))
    | Tau9 tracks moves links => replacing (only (rename tracks N moves links))
    | Drop _ | Loop _ _ | Reuse _ => None
    end.

  Variable M : interpretation.
  Hypothesis Model : models M N.
  Notation passes_on nodes := (exists M', no_larger M' M /\ Exists (models M') nodes).

  Lemma joining_sound M' base lists nodes :
    joining base lists = Some nodes -> models M' base ->
    (forall cs, lists = Some cs -> some_child_holds M' cs) -> Exists (models M') nodes.
  Proof.
    unfold joining; intros ? Base Child; conditions.
    destruct (proj1 (existsb_exists _ _) (Child _ eq_refl)) as (c & ? & ?).
    apply Exists_map, Exists_exists; eauto using models_add_all.
  Qed.

  Lemma extending_sound lists nodes :
    (forall cs, lists = Some cs -> some_child_holds M cs) -> extending lists = Some nodes -> passes_on nodes.
  Proof. exists M; eauto using no_larger_refl, joining_sound. Qed.

  Lemma replacing_sound lists nodes :
    (forall cs, lists = Some cs -> exists M', no_larger M' M /\ some_child_holds M' cs) ->
    replacing lists = Some nodes -> passes_on nodes.
  Proof.
    destruct lists as [cs|]; [|easy]; intros (M' & ? & ?)%(fun H => H cs eq_refl) Joined.
    exists M'; split; [easy|]; apply (joining_sound _ _ _ _ Joined); [easy | congruence].
  Qed.

  Lemma only_sound child nodes :
    (forall c, child = Some c -> exists M', no_larger M' M /\ all_hold M' c = true) ->
    replacing (only child) = Some nodes -> passes_on nodes.
  Proof.
    intros H; apply replacing_sound; unfold only; intros; conditions.
    cbn [existsb]; setoid_rewrite orb_false_r; auto.
  Qed.

  Lemma closing_sound closes nodes : (closes = true -> False) -> closing closes = Some nodes -> passes_on nodes.
  Proof. now destruct closes; [intros []|]. Qed.

  Lemma children_sound s nodes : children s = Some nodes -> passes_on nodes.
  Proof.
    destruct s; cbn [children]; try discriminate.
    - apply extending_sound; eauto using decompose_sound.
    - apply closing_sound; eauto using clash_sound.
    - apply extending_sound; eauto using closure_sound.
    - apply closing_sound; intros; witnesses outside; lia.
    - apply extending_sound; intros; conditions; truth_table.
    - apply extending_sound; eauto using unfold_sound.
    - apply replacing_sound; eauto using instantiate_sound.
    - apply replacing_sound; intros; conditions; now apply normalize_sound.
    - apply closing_sound; eauto using resolution_sound.
    - apply only_sound; eauto using rewrite_sound.
    - apply only_sound; eauto using rename_sound.
  Qed.
End Children.

(** What is left to do: close a node, or note that the subproof of a companion has ended. *)
Inductive task := Open (N : node) | Finish (number : positive) (kept : list formula).

Notation companions := (table (list formula)).

Fixpoint collect (number : positive) (steps : list step) (found : companions) : companions :=
  match steps with
  | [] => found
  | s :: rest => collect (Pos.succ number) rest (match s with Drop kept => put number kept found | _ => found end)
  end.

(** The leftmost open node, the tasks after it, and the companions that finish before it. *)
Fixpoint next_open (agenda : list task) (finished : companions) : option (node * list task * companions) :=
  match agenda with
  | [] => None
  | Open N :: rest => Some (N, rest, finished)
  | Finish number kept :: rest => next_open rest (put number kept finished)
  end.

Definition tasks (all finished : companions) (number : positive) (N : node) (s : step) : option (list task) :=
  match s with
  | Drop kept =>
      require forallb (fun f => member f N) kept;
      Some [Open (add_all (emptied N) kept); Finish number kept]
  | Loop l shifts => let? kept := get (companion l) all in require loops N kept (implied l) shifts; Some []
  | Reuse l => let? kept := get (companion l) finished in require implies N kept (implied l); Some []
  | _ => option_map (map Open) (children N s)
  end.

(** The number of the first step that is wrong or missing, if there is one. *)
Fixpoint replay (all finished : companions) number (agenda : list task) (steps : list step) : option positive :=
  match steps, next_open agenda finished with
  | [], None => None
  | s :: steps, Some (N, agenda, finished) =>
      match tasks all finished number N s with
      | Some new => replay all finished (Pos.succ number) (new ++ agenda) steps
      | None => Some number
      end
  | _, _ => Some number
  end.

Definition first_flaw (key : formula -> positive) (root : list formula) (steps : list step) : option positive :=
  replay (collect 1 steps Leaf) Leaf 1 [Open (add_all {| key := key; stored := Leaf |} root)] steps.

Definition falling (s : step) : list name := match s with Loop _ shifts => map shifted shifts | _ => [] end.

(** The size of an interpretation is the sum of the parameters that some loop lowers. *)
Definition size (names : list name) (M : interpretation) : BinNums.N :=
  fold_right (fun n sum => (parameter M n + sum)%N) 0%N names.

Lemma size_monotone names M' M : no_larger M' M -> (size names M' <= size names M)%N.
Proof. intros H; unfold size; induction names as [|n]; cbn [fold_right]; [|specialize (H n)]; lia. Qed.

Lemma size_falls names M' M n :
  no_larger M' M -> In n names -> (parameter M' n < parameter M n)%N -> (size names M' < size names M)%N.
Proof.
  intros H In Less; induction names as [|m names IH]; [easy|].
  pose proof (size_monotone names _ _ H); specialize (H m); unfold size in *; cbn [fold_right].
  destruct In as [->| ?%IH]; lia.
Qed.

Definition void (names : list name) (bound : BinNums.N) (fs : list formula) : Prop :=
  forall M, (size names M < bound)%N -> all_hold M fs = true -> False.

Section Descent.
  Variables (names : list name) (bound : BinNums.N) (all : companions).
  Hypothesis Smaller : throughout (void names bound) all.

  Notation void_here := (void names (BinNat.N.succ bound)).
  Definition void_node (N : node) : Prop := forall M, (size names M <= bound)%N -> models M N -> False.

  (** Each open node is void, and at last [Q] holds, given the companions that finish on the way. *)
  Fixpoint settled (agenda : list task) (Q : Prop) : Prop :=
    match agenda with
    | [] => Q
    | Open N :: rest => void_node N /\ settled rest Q
    | Finish _ kept :: rest => void_here kept -> settled rest Q
    end.

  Lemma settled_weaken agenda (P Q : Prop) : (P -> Q) -> settled agenda P -> settled agenda Q.
  Proof. induction agenda as [|[]]; cbn; tauto. Qed.

  Lemma settled_open nodes agenda Q :
    settled (map Open nodes ++ agenda) Q -> Forall void_node nodes /\ settled agenda Q.
  Proof. induction nodes; cbn; intuition. Qed.

  Lemma settled_by_next agenda Q : forall finished,
    throughout void_here finished ->
    match next_open agenda finished with
    | Some (N, rest, finished) => throughout void_here finished -> void_node N /\ settled rest Q
    | None => Q
    end -> settled agenda Q.
  Proof. induction agenda as [|[]]; cbn; eauto using throughout_put. Qed.

  Definition keeps_void (s : step) : Prop := match s with Drop kept => void_here kept | _ => True end.

  Lemma children_void N s nodes : children N s = Some nodes -> Forall void_node nodes -> void_node N.
  Proof.
    rewrite Forall_forall; intros Children Void M Small Model.
    destruct (children_sound N M Model s nodes Children) as (M' & Le & (child & In & Child)%Exists_exists).
    apply (Void child In M'); [|easy]; apply (size_monotone names) in Le; lia.
  Qed.

  Lemma loop_void N k kept ws shifts :
    get k all = Some kept -> loops N kept ws shifts = true -> incl (map shifted shifts) names -> void_node N.
  Proof.
    intros Companion Loop Listed M Small Model.
    destruct (loops_sound M N kept ws shifts Model Loop) as (M' & s & Le & In & Less & Kept).
    apply (throughout_get _ _ _ _ Smaller Companion M'); [|easy].
    apply (size_falls names) in Less; [lia | easy | now apply Listed, in_map].
  Qed.

  Lemma tasks_sound finished number N s new agenda Q :
    tasks all finished number N s = Some new -> throughout void_here finished -> incl (falling s) names ->
    settled (new ++ agenda) Q -> void_node N /\ keeps_void s /\ settled agenda Q.
  Proof.
    intros Tasks Finished Listed; destruct s; cbn [tasks keeps_void] in *;
      try (destruct (children N _) eqn:Children; [|easy]; injection Tasks as <-;
           intros []%settled_open; now eauto using children_void); conditions; cbn [app settled].
    - (* Drop *) intros [Child Rest].
      assert (Kept : void_here kept) by (intros M ? ?; apply (Child M); [lia | now apply models_add_all]).
      repeat split; auto; intros M ? ?; apply (Kept M); [lia | eauto using members_hold].
    - (* Loop *) eauto using loop_void.
    - (* Reuse *) repeat split; auto; intros M ? ?.
      eapply (throughout_get _ _ _ _ Finished); [eassumption | | eauto using implies_sound]; lia.
  Qed.

  Lemma replay_sound steps : forall finished number agenda,
    replay all finished number agenda steps = None -> throughout void_here finished ->
    incl (flat_map falling steps) names -> settled agenda (Forall keeps_void steps).
  Proof.
    induction steps as [|s steps IH]; cbn [replay flat_map]; intros finished number agenda Replay Finished Listed;
      apply (settled_by_next _ _ _ Finished); destruct (next_open _ _) as [[[N rest] later]|]; try easy.
    destruct (tasks _ _ _ _ _) eqn:Tasks; [|easy]; intros Later; apply incl_app_inv in Listed as [].
    edestruct tasks_sound as (Node & Step & Rest); eauto.
    split; [easy|]; revert Rest; apply settled_weaken; now constructor.
  Qed.

  Lemma collected_void steps : forall number found,
    Forall keeps_void steps -> throughout void_here found -> throughout void_here (collect number steps found).
  Proof.
    induction steps as [|s steps IH]; [easy|]; intros; each_operand.
    apply IH; [easy|]; destruct s; auto using throughout_put.
  Qed.
End Descent.

Lemma all_void_below_zero names all : throughout (void names 0) all.
Proof. induction all; cbn; repeat split; auto; apply Forall_forall; intros ? _ M ?; lia. Qed.

Theorem finished_proof_refutes key root steps M :
  first_flaw key root steps = None -> all_hold M root = true -> False.
Proof.
  intros Replay Model; set (names := flat_map falling steps).
  pose proof (fun bound Smaller => replay_sound names bound _ Smaller _ _ _ _ Replay I (incl_refl _)) as Round.
  assert (Void : forall bound, throughout (void names bound) (collect 1 steps Leaf)).
  { induction bound using BinNat.N.peano_ind; [apply all_void_below_zero|].
    apply collected_void; [now apply Round | easy]. }
  destruct (Round (size names M) (Void _)) as [Root _].
  apply (Root M); [lia | now apply models_add_all].
Qed.
