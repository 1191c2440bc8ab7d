(** What a claim about words means. A word is an integer modulo [2 ^ n], and the operators are
    those of SMT-LIB. *)

From Coq Require Export String ZArith List.
Export ListNotations.
Global Open Scope Z_scope.

Class width := { n : Z; width_positive : 1 <= n }.

Inductive operator :=
| BitAnd | BitOr | BitXor | Add | Subtract | Multiply | Divide | Remainder | Left | Right.

Inductive word :=
| Unknown (name : string)
| Width
| Number (c : Z)
| Complement (x : word)
| Apply (o : operator) (x y : word).

Inductive claim :=
| Equal (x y : word)
| Less (x y : word)
| AtMost (x y : word)
| Not (a : claim)
| And (a b : claim)
| Or (a b : claim)
| Implies (a b : claim)
| Iff (a b : claim).

Section AtWidth.
  Context {W : width}.

  Definition is_word (x : Z) : Prop := 0 <= x < 2 ^ n.
  Definition wrap (x : Z) : Z := x mod 2 ^ n.

  Definition complement (x : Z) : Z := wrap (-1 - x).
  Definition quotient (x y : Z) : Z := if y =? 0 then 2 ^ n - 1 else x / y.
  Definition remainder (x y : Z) : Z := if y =? 0 then x else x mod y.
  Definition shift_left (x s : Z) : Z := wrap (x * 2 ^ s).
  Definition shift_right (x s : Z) : Z := x / 2 ^ s.

  Definition operate (o : operator) (x y : Z) : Z :=
    match o with
    | BitAnd => Z.land x y
    | BitOr => Z.lor x y
    | BitXor => Z.lxor x y
    | Add => wrap (x + y)
    | Subtract => wrap (x - y)
    | Multiply => wrap (x * y)
    | Divide => quotient x y
    | Remainder => remainder x y
    | Left => shift_left x y
    | Right => shift_right x y
    end.

  Variable unknowns : string -> Z.

  Fixpoint value (x : word) : Z :=
    match x with
    | Unknown name => unknowns name
    | Width => wrap n
    | Number c => wrap c
    | Complement x => complement (value x)
    | Apply o x y => operate o (value x) (value y)
    end.

  Fixpoint is_true (c : claim) : Prop :=
    match c with
    | Equal x y => value x = value y
    | Less x y => value x < value y
    | AtMost x y => value x <= value y
    | Not a => ~ is_true a
    | And a b => is_true a /\ is_true b
    | Or a b => is_true a \/ is_true b
    | Implies a b => is_true a -> is_true b
    | Iff a b => is_true a <-> is_true b
    end.
End AtWidth.

Definition is_valid (c : claim) : Prop :=
  forall (W : width) unknowns, (forall name, is_word (unknowns name)) -> is_true unknowns c.
