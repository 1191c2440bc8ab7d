(* Formulas as graphs. The proof is about trees, and this file stands in for three of its
   definitions: the type [formula], the function [same], and the recursion [traverse].

   A formula is only made by [share], which returns the existing one if its shape has been seen.
   By induction, two formulas are the same tree exactly if they are the same value in memory. *)

type nat = O | S of nat
type positive = XI of positive | XO of positive | XH
type z = Z0 | Zpos of positive | Zneg of positive
type variable = Param of positive | Counter of nat
type term = Term of z * (variable * z) list
type junction = And | Or
type connective = Xor | Iff | Implies

type formula = { id : int; key : positive; shape : shape; mutable negation : formula option }

and shape =
  | Atom of positive * term option
  | Comparison of term
  | Not of formula
  | Junction of junction * formula list
  | Binary of connective * formula * formula
  | Iteration of junction * term * term * formula

(* Ends the check, with a reason. *)
exception Rejected of string

let reject (format : ('a, unit, string, 'b) format4) : 'a =
  Printf.ksprintf (fun reason -> raise (Rejected reason)) format

let most_formulas : int = 30_000_000
let most_visits : int = 1_000_000_000

let rec int_of_positive : positive -> int = function
  | XH -> 1
  | XO p -> 2 * int_of_positive p
  | XI p -> (2 * int_of_positive p) + 1

let rec int_of_nat : nat -> int = function O -> 0 | S n -> int_of_nat n + 1

let same : formula -> formula -> bool = ( == )

module Shapes = Hashtbl.Make (struct
  type t = shape

  let equal (x : shape) (y : shape) : bool =
    match (x, y) with
    | Atom (p, t), Atom (q, u) -> p = q && t = u
    | Comparison t, Comparison u -> t = u
    | Not f, Not g -> same f g
    | Junction (j, fs), Junction (k, gs) -> j = k && List.equal same fs gs
    | Binary (c, f, g), Binary (d, f', g') -> c = d && same f f' && same g g'
    | Iteration (j, a, b, f), Iteration (k, c, d, g) -> j = k && a = c && b = d && same f g
    | _ -> false

  let mix (hash : int) (x : int) : int = (hash * 1_000_003) + x
  let of_z : z -> int = function Z0 -> 0 | Zpos p -> int_of_positive p | Zneg p -> -int_of_positive p
  let of_variable : variable -> int = function Param n -> int_of_positive n | Counter k -> -int_of_nat k

  let of_term (Term (constant, monomials) : term) : int =
    List.fold_left (fun hash (x, c) -> mix (mix hash (of_variable x)) (of_z c)) (of_z constant) monomials

  let hash (shape : shape) : int =
    Hashtbl.hash
      (match shape with
      | Atom (p, index) -> mix (Option.fold ~none:0 ~some:of_term index) (int_of_positive p)
      | Comparison t -> of_term t
      | Not f -> f.id
      | Junction (_, fs) -> List.fold_left (fun hash f -> mix hash f.id) 1 fs
      | Binary (_, f, g) -> mix f.id g.id
      | Iteration (_, a, b, f) -> mix (mix (of_term a) (of_term b)) f.id)
end)

let formulas : formula Shapes.t = Shapes.create 1024

(* The keys that come next: 1, 2, 3, ... *)
let keys : positive Queue.t = Queue.of_seq (Seq.return XH)

let share (shape : shape) : formula =
  match Shapes.find_opt formulas shape with
  | Some known -> known
  | None ->
      let id, key = (Shapes.length formulas, Queue.pop keys) in
      if id > most_formulas then reject "there are more than %d formulas" most_formulas;
      Queue.push (XO key) keys;
      Queue.push (XI key) keys;
      let formula = { id; key; shape; negation = None } in
      Shapes.add formulas shape formula;
      formula

let atom ((p, index) : positive * term option) : formula = share (Atom (p, index))
let comparison (t : term) : formula = share (Comparison t)
let junction ((j, fs) : junction * formula list) : formula = share (Junction (j, fs))
let binary ((c, f, g) : connective * formula * formula) : formula = share (Binary (c, f, g))
let iteration ((j, a, b, f) : junction * term * term * formula) : formula = share (Iteration (j, a, b, f))

let negation (f : formula) : formula =
  if Option.is_none f.negation then f.negation <- Some (share (Not f));
  Option.get f.negation

(* A [match] of Coq, with one function for each constructor. *)
let case atom comparison negation junction binary iteration (f : formula) : 'a =
  match f.shape with
  | Atom (p, index) -> atom p index
  | Comparison t -> comparison t
  | Not g -> negation g
  | Junction (j, fs) -> junction j fs
  | Binary (c, g, h) -> binary c g h
  | Iteration (j, a, b, body) -> iteration j a b body

let operands (f : formula) : formula list =
  match f.shape with
  | Atom _ | Comparison _ -> []
  | Not g | Iteration (_, _, _, g) -> [ g ]
  | Junction (_, fs) -> fs
  | Binary (_, g, h) -> [ g; h ]

module Results = Hashtbl.Make (struct
  type t = int

  let equal : int -> int -> bool = Int.equal
  let hash (slot : int) : int = slot land max_int
end)

let visits : int ref = ref 0

(* [traverse] of Traversal.v. Its functions are pure, so a result can be remembered. *)
let traverse (shortcut : nat -> formula -> 'a option) (combine : nat -> formula -> 'a list -> 'a) :
    nat -> formula -> 'a =
  let results : 'a Results.t = Results.create 16 in
  let rec visit (level : nat) (depth : int) (f : formula) : 'a =
    incr visits;
    if !visits > most_visits then reject "the check visits more than %d formulas" most_visits;
    let slot = (depth * (most_formulas + 1)) + f.id in
    match Results.find_opt results slot with
    | Some result -> result
    | None ->
        let inner = match f.shape with Iteration _ -> visit (S level) (depth + 1) | _ -> visit level depth in
        let result =
          match shortcut level f with
          | Some result -> result
          | None -> combine level f (List.rev (List.rev_map inner (operands f)))
        in
        Results.add results slot result;
        result
  in
  fun level -> visit level (int_of_nat level)
