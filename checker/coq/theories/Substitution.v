(** Substitution for parameters, counters and subformulas. All are one pass, with one lemma. *)

From Stabcert Require Export Traversal.

(** A formula with new terms and operands, in normal form. *)
Definition rebuild (on_term : term -> term) (f : formula) (parts : list formula) : formula :=
  match f, parts with
  | Atom p index, _ => Atom p (option_map on_term index)
  | Comparison t, _ => nonnegative (on_term t)
  | Junction j _, _ => junct j parts
  | Not _, [g] => neg g
  | Binary c _ _, [a; b] => Binary c a b
  | Iteration j a b _, [body] => Iteration j (on_term a) (on_term b) body
  | _, _ => f
  end.

Definition pass image (on_term : nat -> term -> term) : formula -> formula :=
  traverse image (fun level => rebuild (on_term level)) O.

(** The result, read in [M], is the original, read in [M'], as long as the counters are [related]. *)
Lemma holds_pass (related : nat -> counters -> counters -> Prop) M M' image on_term :
  atom M = atom M' ->
  (forall level e e' v, related level e e' -> related (S level) (push v e) (push v e')) ->
  (forall level e e' t, related level e e' -> value M e (on_term level t) = value M' e' t) ->
  (forall level e e' f g, related level e e' -> image level f = Some g -> holds M e g = holds M' e' f) ->
  forall f e e', related O e e' -> holds M e (pass image on_term f) = holds M' e' f.
Proof.
  intros Atoms Push Terms Image.
  apply (traverse_ind _ _ (fun level f g =>
    forall e e', related level e e' -> holds M e g = holds M' e' f)); [eauto|].
  intros level f result _ IH e e' R.
  destruct f as [p [t|]|t|g|j fs|c a b|j a b g]; cbn [rebuild operands inside map] in *;
    each_operand; calculate; rewrite ?Atoms, ?(Terms level e e' _ R); try easy.
  - f_equal; auto.
  - f_equal; rewrite map_map; apply map_ext_in; rewrite Forall_forall in IH; auto.
  - f_equal; auto.
  - apply over_ext; auto.
Qed.

Definition set_parameters (image : name -> term) : formula -> formula :=
  pass (fun _ _ => None) (fun _ => substitute (fun x => match x with Param n => image n | _ => var x end)).

Lemma holds_set_parameters M M' image f e :
  atom M = atom M' -> (forall n e, value M e (image n) = Z.of_N (parameter M' n)) ->
  holds M e (set_parameters image f) = holds M' e f.
Proof.
  intros Atoms Image; apply (holds_pass (fun _ => eq)); try easy; [congruence|].
  intros _ e1 ? t <-; apply value_substitute; intros [n|k]; [apply Image | now rewrite value_var].
Qed.

(** Replaces each free counter by its image. *)
Definition set_counters (image : nat -> term) : formula -> formula :=
  pass (fun level f => require Nat.leb (scope f) level; Some f)
    (fun level => on_counters (fun k =>
       if Nat.ltb k level then counter k else lifted level (image (k - level)%nat))).

Lemma holds_set_counters M e e' image f :
  (forall k, value M e (image k) = e' k) -> holds M e (set_counters image f) = holds M e' f.
Proof.
  intros Image.
  apply (holds_pass (fun level e e' => (forall k, (k < level)%nat -> e k = e' k) /\
    forall k, value M (skip level e) (image k) = e' (level + k)%nat)); [easy | ..].
  - intros level e1 e2 v [Bound Free]; split; [|exact Free].
    intros [|k] ?; [easy | apply Bound; lia].
  - intros level e1 e2 t [Bound Free]; apply value_on_counters; intros k.
    destruct (Nat.ltb_spec k level); [rewrite value_counter; auto|].
    rewrite value_lifted, Free; f_equal; lia.
  - intros level e1 e2 g h [Bound _]; destruct (Nat.leb_spec (scope g) level); [|easy].
    intros [= <-]; apply holds_within_scope; intros; apply Bound; lia.
  - split; [lia | exact Image].
Qed.

(** The body of an iteration at one value of its counter, seen from outside. *)
Definition rank (body : formula) (t : term) : formula :=
  set_counters (fun k => match k with O => t | S k => counter k end) body.

Lemma holds_rank M e body t : holds M e (rank body t) = holds M (push (value M e t) e) body.
Proof. apply holds_set_counters; intros [|k]; [easy | now calculate]. Qed.

(** Replaces, from the top down, each subformula that has an image. *)
Definition replace (image : formula -> option formula) : formula -> formula :=
  pass (fun _ => image) (fun _ t => t).

Lemma holds_replace M image f e :
  (forall e g h, image g = Some h -> holds M e h = holds M e g) ->
  holds M e (replace image f) = holds M e f.
Proof. intros Image; apply (holds_pass (fun _ => eq)); intros; subst; auto. Qed.

(** Maps [target] to [result] and, through the pass, its negation to the negated result. *)
Definition exchange (target result f : formula) : option formula :=
  require same f (unsigned target); Some (neg_if (is_negated target) result).

Lemma holds_exchange M e target result f g :
  holds M e result = holds M e target -> exchange target result f = Some g ->
  holds M e g = holds M e f.
Proof.
  unfold exchange; destruct (same _ _) eqn:E; [|easy]; apply same_eq in E as ->.
  intros Same [= <-]; calculate; now rewrite Same.
Qed.

(** A formula with [fact] replaced by true. Inside iterations, the fact's counters are further out. *)
Definition given (fact : formula) : formula -> formula :=
  pass (fun level => exchange (set_counters (fun k => counter (level + k)) fact) truth) (fun _ t => t).

Lemma holds_given M e fact f : holds M e fact = true -> holds M e (given fact f) = holds M e f.
Proof.
  intros Fact; apply (holds_pass (fun level e e' => e = e' /\ holds M (skip level e) fact = true));
    [easy | now intros ? ? ? ? [<- ?] | now intros ? ? ? ? [<- ?] | | easy].
  intros level e1 ? g h [<- True]; apply holds_exchange.
  rewrite (holds_set_counters M e1 (skip level e1)), True; [easy | intros; now calculate].
Qed.

Global Hint Rewrite holds_rank : meaning.
Global Opaque set_parameters set_counters rank replace given.
