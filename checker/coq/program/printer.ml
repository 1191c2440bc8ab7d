(* The canonical text of docs/format.md. *)

open Sharing

type printer = {
  tables : Tables.t;
  primes : (string, int) Hashtbl.t;  (** How many a counter or macro of this name needs. *)
  macros : (int, string) Hashtbl.t;  (** By the id of the formula. *)
  text : Buffer.t;
}

let largest_written_twice : int = 24
let primed (p : printer) (name : string) : string =
  name ^ String.make (Option.value (Hashtbl.find_opt p.primes name) ~default:0) '\''

let counter (p : printer) (depth : int) : string =
  primed p (match depth with 0 -> "i" | 1 -> "j" | 2 -> "k" | _ -> "i" ^ string_of_int depth)

(* The monomials of a term, sorted by the names of their variables. *)
let named (p : printer) (depth : int) (Term (_, monomials) : term) : (string * z) list =
  let name = function Param n -> Tables.spelling p.tables n | Counter k -> counter p (depth - 1 - int_of_nat k) in
  List.sort compare (List.map (fun (x, c) -> (name x, c)) monomials)

let sum (monomials : (string * z) list) (constant : z) : string =
  let losses, gains = List.partition (fun (_, c) -> Numbers.is_negative c) monomials in
  let signed c = match c with Zpos _ -> "+" ^ Numbers.decimal c | _ -> Numbers.decimal c in
  let product (name, c) = (match c with Zpos XH -> "+" | Zneg XH -> "-" | _ -> signed c) ^ name in
  let last = if constant = Z0 && monomials <> [] then "" else signed constant in
  let text = String.concat "" (List.map product (gains @ losses)) ^ last in
  if text.[0] = '+' then String.sub text 1 (String.length text - 1) else text

let term (p : printer) (depth : int) (Term (constant, _) as t : term) : string = sum (named p depth t) constant

let comparison (p : printer) (depth : int) (negated : bool) (t : term) : string =
  let is_flipped = match named p depth t with (_, Zneg _) :: _ -> true | _ -> false in
  let (Term (constant, _) as t) = if is_flipped then Proved.minus (Proved.number (Zneg XH)) t else t in
  let losses, gains = List.partition (fun (_, c) -> Numbers.is_negative c) (named p depth t) in
  let right = sum (List.map (fun (name, c) -> (name, Proved.Z.opp c)) losses) (Proved.Z.opp constant) in
  sum gains Z0 ^ (if negated <> is_flipped then " < " else " >= ") ^ right

(* The innermost counters that a formula needs, as the arguments of its macro. *)
let arguments (p : printer) (depth : int) (f : formula) : string =
  match int_of_nat (Proved.scope f) with
  | 0 -> ""
  | scope -> "(" ^ String.concat ", " (List.init scope (fun k -> counter p (depth - scope + k))) ^ ")"

let rec write (p : printer) (depth : int) (context : int) (f : formula) : unit =
  let add = Buffer.add_string p.text in
  let bracketed level inner =
    if context > level then add "(";
    inner ();
    if context > level then add ")"
  in
  let infix level sign first rest operands =
    let operand k g =
      if k > 0 then add sign;
      write p depth (if k = 0 then first else rest) g
    in
    bracketed level (fun () -> List.iteri operand operands)
  in
  match f.shape with
  | _ when Hashtbl.mem p.macros f.id -> add (Hashtbl.find p.macros f.id ^ arguments p depth f)
  | Junction (And, []) -> add "true"
  | Not { shape = Junction (And, []); _ } -> add "false"
  | Comparison t -> bracketed 4 (fun () -> add (comparison p depth false t))
  | Not { shape = Comparison t; _ } -> bracketed 4 (fun () -> add (comparison p depth true t))
  | Not g ->
      add "~";
      write p depth 5 g
  | Atom (symbol, None) -> add (Tables.spelling p.tables symbol)
  | Atom (symbol, Some index) -> add (Tables.spelling p.tables symbol ^ "_" ^ term p depth index)
  | Binary (Iff, g, h) -> infix 0 " <-> " 1 1 [ g; h ]
  | Binary (Implies, g, h) -> infix 1 " -> " 2 2 [ g; h ]
  | Binary (Xor, g, h) -> infix 2 " (+) " 2 3 [ g; h ]
  | Junction (Or, fs) -> infix 3 {| \/ |} 4 4 fs
  | Junction (And, fs) -> infix 4 {| /\ |} 5 5 fs
  | Iteration (j, a, b, body) ->
      add (match j with And -> {|/\|} | Or -> {|\/|});
      add (Printf.sprintf "%s=%s..%s " (counter p depth) (term p depth a) (term p depth b));
      write p (depth + 1) 5 body

let note_primes (p : printer) (name : positive) : unit =
  let name = Tables.spelling p.tables name in
  let rec stem length = if length > 0 && name.[length - 1] = '\'' then stem (length - 1) else length in
  let stem = String.sub name 0 (stem (String.length name)) in
  if String.length (primed p stem) <= String.length name then
    Hashtbl.replace p.primes stem (String.length name - String.length stem + 1)

(* Defines a macro for each entry that is large and is used more than once. *)
let define_macros (p : printer) (entries : formula list) : unit =
  let uses, sizes = (Hashtbl.create 64, Hashtbl.create 64) in
  let find table f = Option.value (Hashtbl.find_opt table (Proved.unsigned f).id) ~default:0 in
  let use f = Hashtbl.replace uses (Proved.unsigned f).id (find uses f + 1) in
  List.iter (fun f -> List.iter use (operands f)) entries;
  let define f =
    let size = List.fold_left (fun size g -> size + find sizes g) 1 (operands f) in
    let is_macro = size > largest_written_twice && find uses f > 1 in
    Hashtbl.add sizes f.id (if is_macro then 1 else size);
    if is_macro then (
      let name, depth = (primed p (Printf.sprintf "F%d" (Hashtbl.length p.macros + 1)), int_of_nat (Proved.scope f)) in
      Printf.bprintf p.text "let %s%s := " name (arguments p depth f);
      write p depth 0 f;
      Buffer.add_string p.text " in\n";
      Hashtbl.add p.macros f.id name)
  in
  List.iter define entries

let statement (tables : Tables.t) (f : formula) (a : formula) : string =
  let p = { tables; primes = Hashtbl.create 16; macros = Hashtbl.create 16; text = Buffer.create 1024 } in
  let entries = Tables.subformulas [ f; a ] in
  List.iter (fun f -> match f.shape with Atom (symbol, _) -> note_primes p symbol | _ -> ()) entries;
  List.iter (note_primes p) (Tables.parameters [ f; a ]);
  define_macros p entries;
  write p 0 0 f;
  if not (same a Proved.truth) then (
    Buffer.add_string p.text "\n| ";
    write p 0 0 a);
  Buffer.contents p.text
