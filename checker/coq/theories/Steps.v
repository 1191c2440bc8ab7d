(** The steps of a proof, as in docs/format.md, but with formulas in place of their ids.
    Steps and lemmas are numbered from 1. Nothing is assumed of any of these values. *)

From Stabcert Require Export Nodes.

Inductive premise := Known (f : formula) | Natural (n : name) | NegatedGoal | Earlier (sum : nat).
Record sum := Sum { parts : list (Z * premise); divisor : Z }.
Definition witness := list sum.

Inductive unfolding := Last (w : witness) | Empty (w : witness) | All.

Record link := Link { companion : positive; implied : list witness }.
Record shift := Shift { shifted : name; amount : Z; room : witness }.

Inductive hint := ByLemma (lemma : positive) | ByDefinition (gate : formula) (clause : nat).
Record lemma := Derive { clause : list formula; hints : list hint }.

Inductive rewriting :=
| Tau1 (pivot : formula)
| Tau2 (p : name)
| Tau3 (p : name) (first last : term) (* and Tau4 *)
| Tau5 (offset : term)
| Tau6 (how : unfolding)
| Tau7 (cut : term) (above below : witness)
| Tau8 (axis : term)
| Tau10 (first last : term) (w : witness)
| Count
| Separate (bound : formula)
| Divide (d : Z)
| Simplify.

Record track := Track { symbol : name; source : name; origin : term; mirrored : bool }.

Inductive step :=
| Decompose (f : formula)
| Clash (f : formula)
| Closure (positive negative : formula)
| Arithmetic (w : witness)
| Drop (kept : list formula)
| Loop (l : link) (shifts : list shift)
| Reuse (l : link)
| Cut (f : formula)
| Unfold (iteration : formula) (how : unfolding)
| Instantiate (n : name) (k : Z) (above below : witness)
| Normalize (n : name)
| Resolution (lemmas : list lemma)
| Rewrite (target : formula) (how : rewriting)
| Tau9 (tracks : list track) (moves : list (formula * nat)) (links : list ((nat * term) * (nat * term))).
