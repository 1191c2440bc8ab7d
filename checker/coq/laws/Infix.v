(** Reads the text of a law, in the notation of [docs/words.md]. The only numbers are 0 and 1.
    A text that cannot be read does not count as true, so a gap here can only make a proof fail. *)

From Stabcert Require Export Words.
Local Open Scope string_scope.

(** The binary operators, loosest first. *)
Definition levels : list (list string) := [
  ["<->"]; ["->"]; ["||"]; ["&&"]; ["="; "=="; ","; "!="]; ["|"]; ["^"]; ["&"];
  ["<"; "<="; ">"; ">="]; ["<<"; ">>"]; ["+"; "-"]; ["*"; "/"; "%"]
].

Definition among (texts : list string) (text : string) : bool := existsb (String.eqb text) texts.

(** Blanks, brackets and [~] end a token, of which [token] has been read so far. Any others that
    touch stay together, and are then refused. *)
Fixpoint cut (token text : string) : list string :=
  match text with
  | "" => [token]
  | String c rest =>
      let sign := String c "" in
      if among [" "; "("; ")"; "~"] sign then token :: sign :: cut "" rest
      else cut (token ++ sign) rest
  end.

Definition tokens (text : string) : list string :=
  filter (fun token => negb (among [""; " "] token)) (cut "" text).

Inductive phrase := Word (x : word) | Claim (c : claim) | Nonsense.

Definition lookup {A} (sign : string) (table : list (string * A)) : option A :=
  option_map snd (find (fun row => fst row =? sign) table).

Definition operators := [
  ("&", BitAnd); ("|", BitOr); ("^", BitXor); ("+", Add); ("-", Subtract);
  ("*", Multiply); ("/", Divide); ("%", Remainder); ("<<", Left); (">>", Right)
].
Definition comparisons :=
  [("=", Equal); ("!=", fun x y => Not (Equal x y)); ("<", Less); ("<=", AtMost)].
Definition connectives := [("&&", And); ("||", Or); ("->", Implies); ("<->", Iff)].

Definition binary (sign : string) (a b : phrase) : phrase :=
  match a, b, lookup sign operators, lookup sign comparisons, lookup sign connectives with
  | Word x, Word y, Some o, _, _ => Word (Apply o x y)
  | Word x, Word y, _, Some compare, _ => Claim (compare x y)
  | Claim a, Claim b, _, _, Some connect => Claim (connect a b)
  | _, _, _, _, _ => Nonsense
  end.

Definition on_word (f : word -> word) (a : phrase) : phrase :=
  match a with Word x => Word (f x) | _ => Nonsense end.

Definition prefixes := [("~", on_word Complement); ("-", on_word (Apply Subtract (Number 0)))].
Definition constants := [("0", Number 0); ("1", Number 1); ("n", Width)].

(** A reader takes a phrase from the front of the tokens, and returns the others. *)
Definition reader := list string -> phrase * list string.

Section Grammar.
  Variable variables : list string.

  Definition leaf (token : string) : phrase :=
    match lookup token constants with
    | Some c => Word c
    | None => if among variables token then Word (Unknown token) else Nonsense
    end.

  Fixpoint operand (bracketed : reader) (input : list string) : phrase * list string :=
    match input with
    | [] => (Nonsense, [])
    | token :: rest =>
        if token =? "(" then
          let (a, rest) := bracketed rest in
          (if hd "" rest =? ")" then a else Nonsense, tl rest)
        else match lookup token prefixes with
             | Some prefix => let (a, rest) := operand bracketed rest in (prefix a, rest)
             | None => (leaf token, rest)
             end
    end.

  (** Extends the phrase [a] while one of the [signs] follows. Only [->] groups to the right. *)
  Fixpoint chain (fuel : nat) (signs : list string) (tighter : reader) (a : phrase) : reader :=
    fun input =>
    match fuel, input with
    | O, _ => (Nonsense, [])
    | _, [] => (a, [])
    | S fuel, sign :: rest =>
        if among signs sign then
          let (b, rest) := tighter rest in
          if sign =? "->"
          then let (b, rest) := chain fuel signs tighter b rest in (binary sign a b, rest)
          else chain fuel signs tighter (binary sign a b) rest
        else (a, input)
    end.

  Definition level (signs : list string) (tighter : reader) : reader :=
    fun input => let (a, rest) := tighter input in chain (S (length rest)) signs tighter a rest.

  Fixpoint expression (depth : nat) (input : list string) : phrase * list string :=
    match depth with
    | O => (Nonsense, [])
    | S depth => fold_right level (operand (expression depth)) levels input
    end.
End Grammar.

Definition read (variables text : string) : option claim :=
  match expression (tokens variables) (String.length text) (tokens text) with
  | (Claim c, []) => Some c
  | _ => None
  end.

Example grouping :
  read "x y" "x - y - 1 << n & ~y = -(x) -> x < y -> y != 0" =
  let (x, y) := (Unknown "x", Unknown "y") in
  let shifted := Apply Left (Apply Subtract (Apply Subtract x y) (Number 1)) Width in
  Some (Implies (Equal (Apply BitAnd shifted (Complement y)) (Apply Subtract (Number 0) x))
                (Implies (Less x y) (Not (Equal y (Number 0))))).
Proof. now vm_compute. Qed.

Example refusals :
  Forall (fun text => read "x" text = None)
    ["x"; "x = y"; "x = 2"; "(x = x"; "x = x)"; "x = x x"; "x = x &"; "x & x < x"; "x=x"].
Proof. repeat constructor. Qed.
