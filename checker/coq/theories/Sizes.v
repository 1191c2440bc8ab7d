(** Sets of sizes, as in docs/sizes.md. The roots of a few refutations are built over a clock, a
    symbol that is true at the multiples of a period. *)

From Stabcert Require Export Checker.

(** [(slope, offset)] is the index [slope * n + offset]. *)
Definition index := (Z * Z)%type.

Record piece := Piece { row : name; first : index; last : index; mostly : bool; exceptions : list Z }.
Record lasso := Lasso { plain : list name; pieces : list piece; reach : index * index; inside_proof : list step }.

Record census := Census {
  members : sizes; width : name; clock : name; outside_proof : list step;
  threshold : Z; stride : Z; examples : list interpretation; lassos : list lasso }.

Definition at_size (k : Z) (x : index) : Z := fst x * k + snd x.
Definition same_index (x y : index) : bool := (fst x =? fst y) && (snd x =? snd y).
Definition congruent (p v r : Z) : bool := (v - r) mod p =? 0.
Definition among (names : list name) (p : name) : bool := existsb (Pos.eqb p) names.

(** The atoms without an index, in the order in which a walk meets them. *)
Definition plain_symbols : formula -> list name :=
  summarise (fun f inner =>
    match f with
    | Atom p None => [p]
    | _ => fold_left (fun seen more => seen ++ filter (fun p => negb (among seen p)) more) inner []
    end).

Fixpoint pairwise {A} (test : A -> A -> bool) (items : list A) : bool :=
  match items with [] => true | a :: rest => forallb (test a) rest && pairwise test rest end.

Fixpoint ascends (numbers : list Z) : bool :=
  match numbers with a :: (b :: _) as rest => (a <? b) && ascends rest | _ => true end.

(** The two lists have one length, and each pair passes the test. *)
Fixpoint paired {A B} (test : A -> B -> bool) (xs : list A) (ys : list B) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => test x y && paired test xs ys
  | _, _ => false
  end.

Lemma paired_in {A B} (test : A -> B -> bool) x xs : forall ys,
  paired test xs ys = true -> In x xs -> exists y, test x y = true.
Proof. induction xs; intros [|y ys] H []; try easy; cbn in H; conditions; subst; eauto. Qed.

Lemma holds_all M e fs : holds M e (junct And fs) = true <-> forall f, In f fs -> holds M e f = true.
Proof. rewrite holds_junct, (join_neutral And), Forall_map; apply Forall_forall. Qed.

Section Census.
  Variables (key : formula -> positive) (R : formula) (c : census).
  Notation n := (var (Param (width c))).
  Notation i := (counter 0).
  Notation s := (members c).

  (** * The roots *)

  Definition index_term (x : index) : term := plus_times (number (snd x)) (fst x) n.

  Definition leaves (t : term) (rs : list Z) : formula :=
    junct Or (map (fun r => Atom (clock c) (Some (plus t (- r)))) rs).

  Definition across (a b : index) (body : formula) : formula :=
    if same_index a b then rank body (index_term a) else Iteration And (index_term a) (index_term b) body.

  Definition ticking (p : Z) (a b : index) : formula :=
    junct And (map (fun back => neg_if (0 <? back) (leaves (number 0) [back])) (range 0 (p - 1))
      ++ [across a b (Binary Iff (leaves i [0]) (leaves i [p]))]).

  Definition no_member : formula :=
    junct And (ticking (period s) (0, 1) (1, 0) :: map (fun b => neg (equal n (number b))) (below s)
      ++ [Not (Junction And [at_least n (number (from s)); leaves n (residues s)])]).

  Definition piece_formula (x : piece) : formula :=
    across (first x) (last x) (Binary Iff (Atom (row x) (Some i)) (neg_if (mostly x) (leaves i (exceptions x)))).

  Definition lasso_formula (m : Z) (l : lasso) : formula :=
    junct And (ticking (stride c) (fst (reach l)) (snd (reach l))
      :: at_least n (number m) :: leaves n [m mod stride c]
      :: map (fun p => neg_if (negb (among (plain l) p)) (Atom p None)) (plain_symbols R)
      ++ map piece_formula (pieces l)).

  (** * The conditions *)

  Definition refutes (root : list formula) (steps : list step) : bool :=
    if first_flaw key root steps then false else true.

  Definition precedes (m : Z) (a b : index) : bool := (fst a <=? fst b) && (at_size m a <? at_size m b).

  Definition is_before (m : Z) (x y : piece) : bool :=
    Pos.ltb (row x) (row y) || Pos.eqb (row x) (row y) && precedes m (last x) (first y).

  Definition is_proper (m : Z) (x : piece) : bool :=
    negb (Pos.eqb (row x) (clock c)) && (same_index (first x) (last x) || precedes m (first x) (last x)).

  Definition is_lasso (m : Z) (l : lasso) : bool :=
    forallb (is_proper m) (pieces l) && pairwise (is_before m) (pieces l)
    && refutes [lasso_formula m l; neg R] (inside_proof l).

  Definition is_example (k : Z) (M : interpretation) : bool :=
    (Z.of_N (parameter M (width c)) =? k) && satisfies M [R].

  Definition periodic_members (a b : Z) : list Z :=
    filter (fun k => existsb (Z.eqb (k mod period s)) (residues s)) (range a b).

  Definition is_orderly : bool :=
    ascends (below s ++ [from s]) && ascends (residues s ++ [period s])
    && (threshold c + stride c - from s <=? most_ranks).

  Definition has_sane_periods : bool :=
    forallb (fun r => (0 <=? r) && (r <? period s)) (residues s)
    && (0 <? period s) && (0 <? stride c) && (stride c mod period s =? 0) && (from s <=? threshold c).

  Definition members_have_models : bool :=
    paired is_example (below s ++ periodic_members (from s) (threshold c - 1)) (examples c)
    && paired is_lasso (periodic_members (threshold c) (threshold c + stride c - 1)) (lassos c).

  (** * Clocks *)

  Section Ticking.
    Variables (M : interpretation) (p : Z).
    Hypothesis Ticks : forall v, atom M (clock c) (Some v) = (v mod p =? 0).
    Notation k := (Z.of_N (parameter M (width c))).

    Lemma holds_leaves e t rs : holds M e (leaves t rs) = existsb (congruent p (value M e t)) rs.
    Proof.
      unfold leaves; rewrite holds_junct; induction rs as [|r rs IH]; [easy|].
      cbn [map join fold_right existsb] in *; rewrite IH; calculate; now rewrite Ticks.
    Qed.

    Lemma across_holds a b body :
      (forall v, at_size k a <= v <= at_size k b -> holds M (push v outside) body = true) ->
      holds M outside (across a b body) = true.
    Proof.
      unfold across, index_term, at_size, same_index; intros Body; destruct (_ && _) eqn:Same; calculate.
      - apply andb_prop in Same as [Slope%Z.eqb_eq Offset%Z.eqb_eq]; apply Body; rewrite Slope; lia.
      - apply over_all; intros; apply Body; lia.
    Qed.

    Lemma ticking_holds a b : 0 < p -> holds M outside (ticking p a b) = true.
    Proof.
      intros; apply holds_all; intros f [(back & <- & Range%in_range)%in_map_iff | [<-|[]]]%in_app_or.
      - rewrite holds_neg_if, holds_leaves; calculate; unfold congruent.
        destruct (Z.ltb_spec 0 back); [|now replace back with 0 by lia].
        rewrite <- (Z.mod_unique_pos (0 - back) p (-1) (p - back)) by lia; compare_numbers.
      - apply across_holds; intros v _; cbn [holds]; rewrite !holds_leaves; calculate; unfold congruent.
        replace (v - 0) with (v - p + 1 * p) by lia; rewrite Z.mod_add by lia; apply eqb_reflx.
    Qed.
  End Ticking.

  Hypothesis Sane : has_sane_periods = true.

  Lemma periods : (forall r, In r (residues s) -> 0 <= r < period s) /\
    0 < period s /\ 0 < stride c /\ (period s | stride c) /\ from s <= threshold c.
  Proof.
    revert Sane; unfold has_sane_periods; rewrite !andb_true_iff, forallb_forall, !Z.ltb_lt, Z.eqb_eq, Z.leb_le.
    intros [[[[Residues ?] ?] ?] ?]; split; [|rewrite <- Z.mod_divide; lia].
    intros r [?%Z.leb_le ?%Z.ltb_lt]%Residues%andb_prop; lia.
  Qed.

  (** * No other size has a model *)

  Lemma congruent_residue p v r : 0 <= r < p -> congruent p v r = true -> v mod p = r.
  Proof.
    intros Small [q E]%Z.eqb_eq%Z.mod_divide; [|lia]; symmetry; apply (Z.mod_unique_pos v p q); lia.
  Qed.

  (** Let the clock tick. The root still holds, so [no_member] does not. *)
  Lemma only_members_have_models M :
    mentions (Pos.eqb (clock c)) R = false -> refutes [no_member; R] (outside_proof c) = true ->
    holds M outside R = true -> has_size s (Z.of_N (parameter M (width c))).
  Proof.
    unfold refutes; destruct (first_flaw _ _ _) eqn:Finished; [easy|]; intros Fresh _ Root.
    destruct periods as (Residues & Period & _); set (k := Z.of_N _).
    destruct (in_dec Z.eq_dec k (below s)) as [|Above]; [now left|].
    destruct ((from s <=? k) && existsb (congruent (period s) k) (residues s)) eqn:Periodic.
    { apply andb_prop in Periodic as [?%Z.leb_le (r & In & E)%existsb_exists].
      right; now rewrite (congruent_residue _ _ r) by auto. }
    set (M' := redefine M (Pos.eqb (clock c))
      (fun _ x => match x with Some v => v mod period s =? 0 | None => false end)).
    assert (Ticks : forall v, atom M' (clock c) (Some v) = (v mod period s =? 0))
      by (intros; apply atom_redefined).
    destruct (finished_proof_refutes _ _ _ M' Finished); cbn [forallb].
    unfold M' at 2; rewrite holds_redefine, Root, andb_true_r by easy.
    apply holds_all; intros f [<- | [(b & <- & In)%in_map_iff | [<-|[]]]%in_app_or].
    - now apply ticking_holds.
    - calculate; apply negb_true_iff, Z.eqb_neq; now intros <-.
    - cbn [holds map]; rewrite (holds_leaves _ _ Ticks); calculate; cbn [join fold_right].
      rewrite andb_true_r; now apply negb_true_iff.
  Qed.

  (** * Each member has a model *)

  Definition covers (k : Z) (p : name) (v : Z) (x : piece) : bool :=
    Pos.eqb (row x) p && (at_size k (first x) <=? v) && (v <=? at_size k (last x)).

  (** The interpretation that a lasso describes at the size [k]. *)
  Definition unrolled (l : lasso) (k : BinNums.N) : interpretation := {|
    parameter _ := k;
    atom p index :=
      match index with
      | None => among (plain l) p
      | Some v =>
          if Pos.eqb p (clock c) then v mod stride c =? 0 else
          match find (covers (Z.of_N k) p v) (pieces l) with
          | Some x => xorb (mostly x) (existsb (congruent (stride c) v) (exceptions x))
          | None => false
          end
      end |}.

  Lemma pieces_are_apart m k p v x y :
    m <= k -> is_before m x y = true -> covers k p v x = true -> covers k p v y = true -> False.
  Proof.
    unfold is_before, precedes, covers, at_size.
    rewrite orb_true_iff, !andb_true_iff, !Pos.eqb_eq, Pos.ltb_lt, !Z.leb_le, Z.ltb_lt.
    intros ? [|(_ & ? & ?)] [[? ?] ?] [[? ?] ?]; [subst; lia | nia].
  Qed.

  Lemma covering_piece_is_found m k p v x xs :
    m <= k -> pairwise (is_before m) xs = true -> In x xs -> covers k p v x = true ->
    find (covers k p v) xs = Some x.
  Proof.
    intros Later; induction xs as [|y xs IH]; [easy|]; cbn [pairwise find].
    intros [Before Rest]%andb_prop [->|In] Covers; [now rewrite Covers|].
    destruct (covers k p v y) eqn:Other; [|auto]; rewrite forallb_forall in Before.
    destruct (pieces_are_apart m k p v y x); auto.
  Qed.

  Lemma lasso_has_models m l k :
    is_lasso m l = true -> m <= Z.of_N k -> (stride c | Z.of_N k - m) -> holds (unrolled l k) outside R = true.
  Proof.
    unfold is_lasso, refutes; destruct (first_flaw _ _ _) eqn:Finished; [now rewrite andb_false_r|].
    intros [[Proper Apart]%andb_prop _]%andb_prop Later [j Strides]; destruct periods as (_ & _ & Stride & _).
    assert (Ticks : forall v, atom (unrolled l k) (clock c) (Some v) = (v mod stride c =? 0))
      by (intros; cbn; now rewrite Pos.eqb_refl).
    destruct (holds _ _ R) eqn:Root; [easy|]; destruct (finished_proof_refutes _ _ _ (unrolled l k) Finished).
    cbn [forallb]; rewrite holds_neg, Root, andb_true_r; apply holds_all.
    intros f [<- | [<- | [<- | [(p & <- & _)%in_map_iff | (x & <- & In)%in_map_iff]%in_app_or]]].
    - now apply ticking_holds.
    - calculate; now apply Z.leb_le.
    - rewrite (holds_leaves _ _ Ticks); calculate; rewrite orb_false_r; apply Z.eqb_eq, Z.mod_divide; [lia|].
      exists (j + m / stride c); cbn [parameter unrolled]; rewrite Z.mod_eq; lia.
    - calculate; cbn [atom unrolled]; now destruct (among _ _).
    - apply across_holds; cbn [parameter unrolled]; intros v Range.
      cbn [holds]; rewrite holds_neg_if, (holds_leaves _ _ Ticks); calculate; cbn [atom unrolled].
      rewrite forallb_forall in Proper; destruct (andb_prop _ _ (Proper x In)) as [->%negb_true_iff _].
      rewrite (covering_piece_is_found m _ _ _ x); try easy; [apply eqb_reflx|].
      unfold covers; rewrite Pos.eqb_refl; compare_numbers.
  Qed.

  Lemma in_periodic_members a b k : a <= k <= b -> In (k mod period s) (residues s) -> In k (periodic_members a b).
  Proof. intros; apply filter_In; rewrite in_range, existsb_exists; eauto using Z.eqb_refl. Qed.

  Lemma each_member_has_a_model k :
    members_have_models = true -> has_size s (Z.of_N k) ->
    exists M, parameter M (width c) = k /\ holds M outside R = true.
  Proof.
    intros [Examples Lassos]%andb_prop Member; destruct periods as (_ & Period & Stride & [q Multiple] & _).
    assert (In (Z.of_N k) (below s ++ periodic_members (from s) (threshold c - 1)) \/
            threshold c <= Z.of_N k /\ In (Z.of_N k mod period s) (residues s)) as [Small | [Large Residue]].
    { rewrite in_app_iff; destruct Member as [|[]], (Z_le_gt_dec (threshold c) (Z.of_N k)); auto.
      left; right; apply in_periodic_members; [lia | easy]. }
    - destruct (paired_in _ _ _ _ Examples Small) as [M [Size%Z.eqb_eq Root%satisfies_sound]%andb_prop].
      exists M; split; [lia | now apply andb_prop in Root].
    - (* The size is [j] strides past a member [m] that has a lasso. *)
      pose proof (Z.div_mod (Z.of_N k - threshold c) (stride c)) as Division.
      pose proof (Z.mod_pos_bound (Z.of_N k - threshold c) (stride c) Stride) as Remainder.
      assert (Strides : 0 <= (Z.of_N k - threshold c) / stride c) by (apply Z.div_pos; lia).
      set (j := _ / _) in *; set (m := Z.of_N k - j * stride c).
      destruct (paired_in _ m _ _ Lassos) as [l Lasso].
      { apply in_periodic_members; [lia|]; replace m with (Z.of_N k + - j * q * period s) by lia.
        now rewrite Z.mod_add by lia. }
      exists (unrolled l k); split; [easy|]; apply (lasso_has_models m); [easy | nia | exists j; lia].
  Qed.
End Census.

(** If the evidence for the claim is a refutation, no size at all has a model. *)
Definition check_sizes key (c : claim) (F A : formula) (why : evidence) (z : census) : bool :=
  let R := Junction And (root c F A) in
  is_orderly z && has_sane_periods z && negb (mentions (Pos.eqb (clock z)) R)
  && members_have_models key R z
  && match why with
     | Refutation steps => refutes key (root c F A) steps
     | Model _ | Runs _ => refutes key [no_member z; R] (outside_proof z)
     end.

Theorem check_sizes_sound key c F A why z :
  check_sizes key c F A why z = true -> are_sizes_of (members z) (width z) c F A.
Proof.
  intros [[[[_ Sane]%andb_prop Fresh%negb_true_iff]%andb_prop Members]%andb_prop Others]%andb_prop k.
  transitivity (exists M, parameter M (width z) = k /\ holds M outside (Junction And (root c F A)) = true).
  - split; [now apply (each_member_has_a_model key)|]; intros (M & <- & Root); destruct why.
    2, 3: now apply (only_members_have_models key _ _ Sane M Fresh).
    unfold refutes in Others; conditions; edestruct finished_proof_refutes; [eassumption | exact Root].
  - split; intros (M & Size & Root); exists M; (split; [easy|]); revert Root; unfold root;
      destruct c; calculate; destruct (holds M outside F), (holds M outside A); cbn; intuition easy.
Qed.
