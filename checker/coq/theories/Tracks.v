(** Tau9. A track at [j] means its source at [origin + j], or at [origin - j] if it is mirrored.
    So an atom of the source can be read from any of its tracks, and two agree where they meet. *)

From Stabcert Require Export FreshSymbols.

Definition sign (q : track) : Z := if mirrored q then -1 else 1.
Definition source_index (q : track) (x : term) : term := plus_times (origin q) (sign q) x.

Section Renaming.
  Variable tracks : list track.

  Definition track_of (p : name) : option track := find (fun q => Pos.eqb (symbol q) p) tracks.
  Definition is_track (p : name) : bool := if track_of p then true else false.

  (** An atom and its image. A source that is itself a track is fresh, so it has nothing to move. *)
  Definition move (m : formula * nat) : option (formula * formula) :=
    let? q := nth_error tracks (snd m) in
    match unsigned (fst m) with
    | Atom p (Some x) =>
        require Pos.eqb p (source q);
        let old := Atom p (Some x) in
        Some (old, if is_track p then old else Atom (symbol q) (Some (times (sign q) (minus x (origin q)))))
    | _ => None
    end.

  Definition link_axiom (l : (nat * term) * (nat * term)) : option formula :=
    let '((first, x), (second, y)) := l in
    let? q := nth_error tracks first in
    let? r := nth_error tracks second in
    require Pos.eqb (source q) (source r);
    Some (Binary Implies (equal (source_index q x) (source_index r y))
            (Binary Iff (Atom (symbol q) (Some x)) (Atom (symbol r) (Some y)))).

  Definition image_among (images : list (formula * formula)) (f : formula) : option formula :=
    match f with Atom _ _ => option_map snd (find (fun m => same f (fst m)) images) | _ => None end.

  Definition rename (N : node) moves links : option (list formula) :=
    require distinct (map symbol tracks) && forallb (fun q => is_fixed (origin q)) tracks
      && are_fresh is_track (formulas N);
    let? images := map_all move (rev_append moves []) in
    let? axioms := map_all link_axiom links in
    Some (axioms ++ map (replace (image_among images)) (formulas N)).

  Variable M : interpretation.

  Definition with_tracks : interpretation :=
    redefine M is_track (fun p i =>
      match track_of p, i with
      | Some q, Some j => atom M (source q) (Some (value M outside (origin q) + sign q * j))
      | _, _ => false
      end).

  Section Meaning.
    Hypothesis Distinct : distinct (map symbol tracks) = true.
    Hypothesis Fixed : forallb (fun q => is_fixed (origin q)) tracks = true.

    Lemma track_of_symbol q : In q tracks -> track_of (symbol q) = Some q.
    Proof.
      clear Fixed; unfold track_of; induction tracks as [|r rest IH]; [easy|]; cbn in *.
      apply andb_prop in Distinct as [New Rest]; intros [->|In]; [now rewrite Pos.eqb_refl|].
      destruct (Pos.eqb (symbol r) (symbol q)) eqn:E; [|auto].
      rewrite (proj2 (existsb_exists _ _)) in New; [easy | eauto using in_map].
    Qed.

    Lemma track_meaning k q e x : nth_error tracks k = Some q ->
      holds with_tracks e (Atom (symbol q) (Some x)) = atom M (source q) (Some (value M e (source_index q x))).
    Proof.
      intros In%nth_error_In; unfold with_tracks, source_index; calculate; cbn [atom redefine].
      unfold is_track; rewrite track_of_symbol, (value_fixed M e (origin q)); try easy.
      rewrite forallb_forall in Fixed; auto.
    Qed.

    Lemma move_keeps m old new e : move m = Some (old, new) -> holds with_tracks e new = holds with_tracks e old.
    Proof.
      unfold move; destruct (nth_error _ _) as [q|] eqn:Track; [|easy].
      destruct (unsigned _) as [p [x|]| | | | |]; try easy.
      destruct (Pos.eqb_spec p (source q)) as [->|]; [|easy]; intros [= <- <-].
      destruct (is_track _) eqn:Source; [easy|]; rewrite (track_meaning _ _ _ _ Track).
      unfold with_tracks, source_index; calculate; cbn [atom redefine]; rewrite Source.
      do 2 f_equal; unfold sign; destruct (mirrored q); lia.
    Qed.

    Lemma link_axiom_holds l f : link_axiom l = Some f -> holds with_tracks outside f = true.
    Proof.
      destruct l as [[first x] [second y]]; cbn [link_axiom].
      destruct (nth_error tracks first) as [q|] eqn:First; [|easy].
      destruct (nth_error tracks second) as [r|] eqn:Second; [|easy].
      destruct (Pos.eqb_spec (source q) (source r)) as [Source|]; [|easy]; intros <-%Some_injective.
      pose proof (track_meaning _ _ outside x First) as Left.
      pose proof (track_meaning _ _ outside y Second) as Right.
      cbn [holds] in *; rewrite Left, Right, holds_equal, Source; unfold with_tracks; rewrite value_redefine.
      apply implb_true_iff; intros ->%Z.eqb_eq; apply eqb_reflx.
    Qed.
  End Meaning.

  Lemma rename_sound N moves links child :
    models M N -> rename N moves links = Some child -> exists M', no_larger M' M /\ all_hold M' child = true.
  Proof.
    unfold rename; intros; conditions; exists with_tracks; split; [exact (no_larger_refl M)|].
    rewrite forallb_app; apply andb_true_intro; split.
    - apply forallb_forall; intros f In.
      eapply (map_all_in link_axiom) in In as [? Link]; [|eassumption].
      now apply link_axiom_holds in Link.
    - rewrite (all_hold_map with_tracks); [unfold with_tracks; now rewrite fresh_keeps, formulas_hold|].
      intros f; apply holds_replace; intros e [] new; try discriminate; cbn [image_among].
      destruct (find _ _) as [[old ?]|] eqn:Found; [|easy]; intros [= <-].
      apply find_some in Found as [In ->%same_eq].
      eapply (map_all_in move) in In as [? Move]; [|eassumption].
      now apply (move_keeps) with (e := e) in Move.
  Qed.
End Renaming.
