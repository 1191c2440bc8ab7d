(* Decodes proofs, models and censuses. The theorem holds whatever these readers return. *)

open Sharing
open Proved
open Wire

let from_one : positive reader = fun input -> Numbers.positive (u32 input + 1)

let witness (tables : Tables.t) : witness reader =
  let premise =
    variant "premise"
      [
        (let+ f = Tables.id tables in Known f);
        (let+ n = Tables.name tables in Natural n);
        just NegatedGoal;
        (let+ k = Tables.nat in Earlier k);
      ]
  in
  list (let+ parts = list (pair i64 premise) and+ divisor = i64 in { parts; divisor })

let unfolding (tables : Tables.t) : unfolding reader =
  let witness = witness tables in
  variant "unfolding" [ (let+ w = witness in Last w); (let+ w = witness in Empty w); just All ]

let rewriting (tables : Tables.t) : rewriting reader =
  let id, name, term, witness = Tables.(id tables, name tables, term tables, witness tables) in
  let prefix = let+ p = name and+ first = term and+ last = term in Tau3 (p, first, last) in
  variant "rewrite"
    [
      (let+ pivot = id in Tau1 pivot);
      (let+ p = name in Tau2 p);
      prefix;
      prefix;
      (let+ t = term in Tau5 t);
      (let+ how = unfolding tables in Tau6 how);
      (let+ cut = term and+ above = witness and+ below = witness in Tau7 (cut, above, below));
      (let+ t = term in Tau8 t);
      (let+ first = term and+ last = term and+ w = witness in Tau10 (first, last, w));
      just Count;
      (let+ bound = id in Separate bound);
      (let+ d = i64 in Divide d);
      just Simplify;
    ]

let step (tables : Tables.t) : step reader =
  let id, name, term, witness = Tables.(id tables, name tables, term tables, witness tables) in
  let link = let+ companion = from_one and+ implied = list witness in { companion; implied } in
  let shift = let+ shifted = name and+ amount = i64 and+ room = witness in { shifted; amount; room } in
  let hint =
    variant "hint" [ (let+ k = from_one in ByLemma k); (let+ gate = id and+ k = Tables.nat in ByDefinition (gate, k)) ]
  in
  let lemma = let+ clause = list id and+ hints = list hint in { clause; hints } in
  let track =
    let+ symbol = name and+ source = name and+ origin = term and+ mirrored = bool in
    { symbol; source; origin; mirrored }
  in
  let place = pair Tables.nat term in
  variant "step"
    [
      (let+ f = id in Decompose f);
      (let+ f = id in Clash f);
      (let+ f = id and+ g = id in Closure (f, g));
      (let+ w = witness in Arithmetic w);
      (let+ kept = list id in Drop kept);
      (let+ link = link and+ shifts = list shift in Loop (link, shifts));
      (let+ link = link in Reuse link);
      (let+ f = id in Cut f);
      (let+ f = id and+ how = unfolding tables in Unfold (f, how));
      (let+ n = name and+ k = i64 and+ above = witness and+ below = witness in Instantiate (n, k, above, below));
      (let+ n = name in Normalize n);
      (let+ lemmas = list lemma in Resolution lemmas);
      (let+ target = id and+ how = rewriting tables in Rewrite (target, how));
      (let+ tracks = list track and+ moves = list (pair id Tables.nat) and+ links = list (pair place place) in
       Tau9 (tracks, moves, links));
    ]

(* A symbol's number and an index. *)
type place = int * z

let precedes ((p, a) : place) ((q, b) : place) : bool = p < q || (p = q && Numbers.less a b)

(* A balanced tree that changes its truth at each of the sorted pivots, and is false below them. *)
let tree (pivots : z array) : runs =
  let rec between low high =
    if low = high then Run (low land 1 = 1)
    else
      let middle = (low + high) / 2 in
      Split (between low middle, pivots.(middle), between (middle + 1) high)
  in
  between 0 (Array.length pivots)

(* The tree of each symbol. A run that starts where the last one ends joins it. *)
let trees (runs : (place * place) array) : positive -> runs =
  let pivots, trees = (Hashtbl.create 16, Hashtbl.create 16) in
  let add ((p, first), (_, last)) =
    let before =
      match Option.value (Hashtbl.find_opt pivots p) ~default:[] with
      | stop :: earlier when stop = first -> earlier
      | earlier -> first :: earlier
    in
    Hashtbl.replace pivots p (Z.add last (Zpos XH) :: before)
  in
  Array.iter add runs;
  Hashtbl.iter (fun p descending -> Hashtbl.add trees p (tree (Array.of_list (List.rev descending)))) pivots;
  fun p -> Option.value (Hashtbl.find_opt trees (int_of_positive p)) ~default:(Run false)

(* A model, and the parameters that it lists. *)
let model (tables : Tables.t) : (listing * positive list) reader =
  let name = Tables.name tables in
  let run = let+ p = name and+ first = i64 and+ last = i64 in ((int_of_positive p, first), (int_of_positive p, last)) in
  let+ values = list (pair name i64) and+ plain = list name and+ runs = list run in
  let listed, runs = (List.map fst values, Array.of_list runs) in
  if List.exists (fun (_, v) -> Numbers.is_negative v) values || not (distinct listed) then
    reject "a parameter of the model is negative, or listed twice";
  let check k (first, last) =
    if precedes last first || (k > 0 && not (precedes (snd runs.(k - 1)) first)) then
      reject "the runs of the model overlap, or are out of order"
  in
  Array.iteri check runs;
  let parameter n = Z.to_N (Option.value (List.assoc_opt n values) ~default:Z0) in
  let true_atoms = Hashtbl.create 16 in
  List.iter (fun p -> Hashtbl.replace true_atoms p ()) plain;
  ({ values = parameter; flags = Hashtbl.mem true_atoms; rows = trees runs }, listed)

(* The evidence, and the parameters that it lists if it is a model. *)
let evidence (tables : Tables.t) : (evidence * positive list option) reader =
  variant "evidence"
    [
      (let+ steps = list (step tables) in (Refutation steps, None));
      (let+ model, listed = model tables in (Runs model, Some listed));
    ]

let census (tables : Tables.t) : census reader =
  let name, steps, index = (Tables.name tables, list (step tables), pair i64 i64) in
  let number = let+ k = u32 in Numbers.z k in
  let sizes =
    let+ below = list number and+ from = number and+ period = number and+ residues = list number in
    { below; from; period; residues }
  in
  let piece =
    let+ row = name and+ first = index and+ last = index and+ mostly = bool and+ exceptions = list number in
    { row; first; last; mostly; exceptions }
  in
  let lasso =
    let+ plain = list name and+ pieces = list piece and+ reach = pair index index and+ inside_proof = steps in
    { plain; pieces; reach; inside_proof }
  in
  let+ members = sizes and+ width = name and+ clock = name and+ outside_proof = steps
  and+ threshold = number and+ stride = number and+ models = list (model tables) and+ lassos = list lasso in
  { members; width; clock; outside_proof; threshold; stride; examples = List.map (fun (model, _) -> listed model) models; lassos }
