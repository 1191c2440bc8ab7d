(** The checker, and the theorem that it is sound. *)

From Stabcert Require Export Proofs Models.

(** A model is any interpretation, so nothing need be trusted of how it is listed. Runs are faster. *)
Inductive evidence := Refutation (steps : list step) | Model (M : interpretation) | Runs (l : listing).

Definition root (c : claim) (F A : formula) : list formula :=
  [match c with Satisfiable | Unsatisfiable => F | Valid | Invalid => neg F end; A].

Inductive verdict := Verified | WrongStep (number : positive) | FalseInModel | WrongEvidence.

Definition check (key : formula -> positive) (c : claim) (F A : formula) (why : evidence) : verdict :=
  match c, why with
  | (Unsatisfiable | Valid), Refutation steps =>
      match first_flaw key (root c F A) steps with Some number => WrongStep number | None => Verified end
  | (Satisfiable | Invalid), Model M => if satisfies M (root c F A) then Verified else FalseInModel
  | (Satisfiable | Invalid), Runs l => if lists_a_model l (root c F A) then Verified else FalseInModel
  | _, _ => WrongEvidence
  end.

Theorem check_sound key c F A why : check key c F A why = Verified -> is_true_of c F A.
Proof.
  destruct c, why as [steps|M|l]; cbn [check is_true_of]; try discriminate.
  1, 4: destruct (first_flaw _ _ _) eqn:Finished; [easy|]; intros _ M;
    generalize (finished_proof_refutes _ _ _ M Finished).
  3, 5: destruct (satisfies _ _) eqn:Holds; [|easy]; exists M; generalize (satisfies_sound _ _ Holds).
  5, 6: destruct (lists_a_model _ _) eqn:Holds; [|easy]; exists (listed l);
    generalize (listed_model_sound _ _ Holds); generalize (listed l); intros M.
  all: unfold root; calculate; destruct (holds M outside F), (holds M outside A); cbn; intuition easy.
Qed.
