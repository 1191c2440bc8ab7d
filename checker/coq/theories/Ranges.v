(** Junctions over ranges. A junction has the value of its unit exactly if all its operands do,
    which lets one proof serve conjunctions and disjunctions. *)

From Stabcert Require Export Terms.

Definition neutral (j : junction) : bool := match j with And => true | Or => false end.

Lemma equal_by_neutral j x y : (x = neutral j <-> y = neutral j) -> x = y.
Proof. destruct j, x, y; cbn; intuition congruence. Qed.

Lemma join_neutral j xs : join j xs = neutral j <-> Forall (fun x => x = neutral j) xs.
Proof.
  induction xs as [|x xs IH]; [now destruct j|].
  rewrite Forall_cons_iff, <- IH; destruct j, x; cbn; intuition congruence.
Qed.

Lemma join_pair j x y : join j [x; y] = neutral j <-> x = neutral j /\ y = neutral j.
Proof. destruct j, x, y; cbn; intuition congruence. Qed.

Lemma join_one j x : join j [x] = x.
Proof. now destruct j, x. Qed.

Lemma join_app j xs ys : join j (xs ++ ys) = join j [join j xs; join j ys].
Proof. apply (equal_by_neutral j); now rewrite join_pair, !join_neutral, Forall_app. Qed.

Lemma in_range a b v : In v (range a b) <-> a <= v <= b.
Proof.
  assert (H : forall n a, In v (count_from a n) <-> a <= v < a + Z.of_nat n).
  { induction n; intros; cbn [count_from In]; rewrite ?IHn; lia. }
  unfold range; rewrite H; lia.
Qed.

Lemma fold_over j a b f : join j (map f (range a b)) = over j a b f.
Proof. reflexivity. Qed.

Lemma over_neutral j a b f : over j a b f = neutral j <-> forall v, a <= v <= b -> f v = neutral j.
Proof. unfold over; rewrite join_neutral, Forall_map, Forall_forall; now setoid_rewrite in_range. Qed.

Lemma over_all a b f : over And a b f = true <-> forall v, a <= v <= b -> f v = true.
Proof. apply (over_neutral And). Qed.

Lemma over_some a b f : over Or a b f = true <-> exists v, a <= v <= b /\ f v = true.
Proof.
  setoid_rewrite <- in_range; rewrite <- existsb_exists; unfold over.
  replace (join Or (map f (range a b))) with (existsb f (range a b)); [easy|].
  induction (range a b); cbn; [|f_equal]; easy.
Qed.

Lemma over_ext j a b f g : (forall v, a <= v <= b -> f v = g v) -> over j a b f = over j a b g.
Proof. intros H; unfold over; f_equal; apply map_ext_in; intros v ?%in_range; auto. Qed.

Lemma over_empty j a b f : b < a -> over j a b f = neutral j.
Proof. intros; apply over_neutral; lia. Qed.

Lemma over_one j a f : over j a a f = f a.
Proof. unfold over, range; rewrite Z.sub_diag; apply join_one. Qed.

Lemma over_split j a b c f :
  a - 1 <= c <= b -> over j a b f = join j [over j a c f; over j (c + 1) b f].
Proof.
  intros; apply (equal_by_neutral j); rewrite join_pair, !over_neutral; split.
  - intros All; split; intros; apply All; lia.
  - intros [Early Late] v ?; destruct (Z_le_gt_dec v c); [apply Early | apply Late]; lia.
Qed.

Lemma over_last j a b f : a <= b -> over j a b f = join j [over j a (b + -1) f; f b].
Proof.
  intros; rewrite (over_split j a b (b + -1)) by lia.
  replace (b + -1 + 1) with b by lia; now rewrite over_one.
Qed.

(** [there] maps the first range onto the second, and [back] finds a preimage. *)
Lemma over_reindexed (there back : Z -> Z) j a b c d f g :
  (forall v, f v = g (there v)) ->
  (forall v, a <= v <= b -> c <= there v <= d) ->
  (forall w, c <= w <= d -> a <= back w <= b /\ there (back w) = w) ->
  over j a b f = over j c d g.
Proof.
  intros Same Into Onto; apply (equal_by_neutral j); rewrite !over_neutral; split; intros All v Hv.
  - destruct (Onto v Hv) as [? <-]; rewrite <- Same; auto.
  - rewrite Same; auto.
Qed.

Global Opaque over.
