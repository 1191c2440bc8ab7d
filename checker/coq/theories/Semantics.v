(** What a schema means. This file is all that a reader of the theorem has to agree with. *)

From Coq Require Export ZArith List Bool.
Export ListNotations.
Global Open Scope Z_scope.

(** Symbols and parameters are numbered. *)
Definition name := positive.

(** [Counter 0] belongs to the nearest enclosing iteration, [Counter 1] to the next, and so on. *)
Inductive variable := Param (n : name) | Counter (k : nat).

(** A constant plus multiples of variables. *)
Record term := Term { constant : Z; monomials : list (variable * Z) }.

Inductive junction := And | Or.
Inductive connective := Xor | Iff | Implies.

Inductive formula :=
| Atom (p : name) (index : option term)
| Comparison (t : term) (* t >= 0 *)
| Not (f : formula)
| Junction (j : junction) (fs : list formula)
| Binary (c : connective) (a b : formula)
| Iteration (j : junction) (lower upper : term) (body : formula).

(** Each parameter is 0, 1, 2, ... Each symbol is an atom alone, and one at every integer. *)
Record interpretation := { parameter : name -> N; atom : name -> option Z -> bool }.

(** The values of the counters. A statement is closed, so those [outside] it do not matter. *)
Definition counters := nat -> Z.
Definition outside : counters := fun _ => 0.
Definition push (v : Z) (e : counters) : counters := fun k => match k with O => v | S k => e k end.

Definition lookup (M : interpretation) (e : counters) (x : variable) : Z :=
  match x with Param n => Z.of_N (parameter M n) | Counter k => e k end.

Definition value (M : interpretation) (e : counters) (t : term) : Z :=
  constant t + fold_right (fun m sum => snd m * lookup M e (fst m) + sum) 0 (monomials t).

(** [a], [a + 1], ..., [b], which is empty if [b < a]. *)
Fixpoint count_from (a : Z) (n : nat) : list Z :=
  match n with O => [] | S n => a :: count_from (a + 1) n end.
Definition range (a b : Z) : list Z := count_from a (Z.to_nat (b - a + 1)).

Definition join (j : junction) (truths : list bool) : bool :=
  match j with And => fold_right andb true truths | Or => fold_right orb false truths end.

Definition over (j : junction) (a b : Z) (rank : Z -> bool) : bool := join j (map rank (range a b)).

Definition connect (c : connective) : bool -> bool -> bool :=
  match c with Xor => xorb | Iff => eqb | Implies => implb end.

Fixpoint holds (M : interpretation) (e : counters) (f : formula) : bool :=
  match f with
  | Atom p index => atom M p (option_map (value M e) index)
  | Comparison t => 0 <=? value M e t
  | Not f => negb (holds M e f)
  | Junction j fs => join j (map (holds M e) fs)
  | Binary c a b => connect c (holds M e a) (holds M e b)
  | Iteration j a b body => over j (value M e a) (value M e b) (fun v => holds M (push v e) body)
  end.

Inductive claim := Unsatisfiable | Satisfiable | Valid | Invalid.

(** What a claim says of the statement [F | A]. *)
Definition is_true_of (c : claim) (F A : formula) : Prop :=
  match c with
  | Unsatisfiable => forall M, holds M outside A = true -> holds M outside F = false
  | Valid => forall M, holds M outside A = true -> holds M outside F = true
  | Satisfiable => exists M, holds M outside A = true /\ holds M outside F = true
  | Invalid => exists M, holds M outside A = true /\ holds M outside F = false
  end.

(** The numbers in [below], and from [from] on those that leave one of the [residues]. *)
Record sizes := { below : list Z; from : Z; period : Z; residues : list Z }.

Definition has_size (s : sizes) (k : Z) : Prop :=
  In k (below s) \/ from s <= k /\ In (k mod period s) (residues s).

(** The claim [c] has a model with [n = k] exactly if [k] is one of the sizes. *)
Definition are_sizes_of (s : sizes) (n : name) (c : claim) (F A : formula) : Prop :=
  let wanted := match c with Satisfiable | Unsatisfiable => true | Valid | Invalid => false end in
  forall k, has_size s (Z.of_N k) <->
    exists M, parameter M n = k /\ holds M outside A = true /\ holds M outside F = wanted.
