(* The names and formulas of one part, with the conditions of docs/format.md. *)

open Sharing
open Wire

type t = { numbers : (string, positive) Hashtbl.t; spellings : (int, string) Hashtbl.t; entries : formula array }

(* The number of a name, which is added if it is new. *)
let number (tables : t) (name : string) : positive =
  match Hashtbl.find_opt tables.numbers name with
  | Some known -> known
  | None ->
      let next = Hashtbl.length tables.numbers + 1 in
      Hashtbl.add tables.numbers name (Numbers.positive next);
      Hashtbl.add tables.spellings next name;
      Numbers.positive next

let spelling (tables : t) (name : positive) : string = Hashtbl.find tables.spellings (int_of_positive name)

let name (tables : t) : positive reader =
  let+ k = u32 in
  if k < Hashtbl.length tables.numbers then Numbers.positive (k + 1) else reject "there is no name %d" k

let nat : nat reader = fun input -> Numbers.nat (u32 input)

let term (tables : t) : term reader =
  let variable = variant "variable" [ (let+ n = name tables in Param n); (let+ k = nat in Counter k) ] in
  let rec is_sorted = function
    | (x, _) :: ((y, _) :: _ as rest) -> Proved.compare_variables x y = Proved.Lt && is_sorted rest
    | _ -> true
  in
  let+ constant = i64 and+ monomials = list (pair variable i64) in
  if is_sorted monomials && List.for_all (fun (_, c) -> c <> Z0) monomials then Term (constant, monomials)
  else reject "a term is not in normal form"

(* An id among the first [count ()] entries. *)
let id_below (count : unit -> int) (tables : t) (input : input) : formula =
  let id = u32 input in
  if id / 2 >= count () then reject "there is no formula %d" id;
  if id land 1 = 1 then negation tables.entries.(id / 2) else tables.entries.(id / 2)

let id (tables : t) : formula reader = id_below (fun () -> Array.length tables.entries) tables

(* An entry, unless it is not in normal form. *)
let entry (tables : t) (id : formula reader) : formula option reader =
  let term, junction = (term tables, choice "junction" [ And; Or ]) in
  variant "formula"
    [
      (let+ p = name tables and+ index = option term in Some (atom (p, index)));
      (let+ t = term in match t with Term (_, (_, Zpos _) :: _) -> Some (comparison t) | _ -> None);
      (let+ j = junction and+ fs = list id in match fs with [] | [ _ ] -> None | _ -> Some (Sharing.junction (j, fs)));
      (let+ c = choice "connective" [ Xor; Iff; Implies ] and+ f = id and+ g = id in Some (binary (c, f, g)));
      (let+ j = junction and+ a = term and+ b = term and+ body = id in Some (iteration (j, a, b, body)));
    ]

(* Reads the names, which pass [is_legal], and then the formulas. *)
let read (is_legal : string -> bool) (input : input) : t =
  let named = { numbers = Hashtbl.create 16; spellings = Hashtbl.create 16; entries = [||] } in
  let add k name =
    if not (is_legal name && int_of_positive (number named name) = k + 1) then reject "name %d is not allowed" k
  in
  List.iteri add (list text input);
  let count = u32 input in
  if count > String.length input.bytes then reject "the certificate is cut short";
  let tables = { named with entries = Array.make (count + 1) Proved.truth } in
  let seen : unit Results.t = Results.create count in
  let entry = entry tables (id_below (fun () -> Results.length seen + 1) tables) in
  for k = 1 to count do
    match entry input with
    | Some f when not (Results.mem seen f.id) ->
        Results.add seen f.id ();
        tables.entries.(k) <- f
    | _ -> reject "entry %d is not in normal form, or not new" k
  done;
  tables

(* The entries under some roots, each once and without its sign, with operands first. *)
let subformulas (roots : formula list) : formula list =
  let seen : unit Results.t = Results.create 64 in
  let rec visit found f =
    let f = Proved.unsigned f in
    if Results.mem seen f.id then found
    else (
      Results.add seen f.id ();
      f :: List.fold_left visit found (operands f))
  in
  List.rev (List.fold_left visit [] roots)

let parameters_of (f : formula) : positive list =
  let of_term (Term (_, monomials)) = List.filter_map (function Param n, _ -> Some n | _ -> None) monomials in
  match f.shape with
  | Atom (_, Some t) | Comparison t -> of_term t
  | Iteration (_, a, b, _) -> of_term a @ of_term b
  | _ -> []

let parameters (roots : formula list) : positive list =
  List.sort_uniq compare (List.concat_map parameters_of (subformulas roots))
