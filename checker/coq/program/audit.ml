(* Runs the proved checker on each part, and finds the verdict as in "Several claims" of
   docs/calculus.md. *)

open Sharing
open Proved

type settled = { goal : Source.goal; part : Dossier.part; schema : Source.schema }
type outcome = { verdict : claim; parts : settled list; census : (settled * census) option }

let key (f : formula) : positive = f.key

(* The claim that fulfils a wish, and the one that denies it. *)
let answers : Source.wish -> claim list = function
  | Open -> []
  | Valid -> [ Valid; Invalid ]
  | Example -> [ Satisfiable; Unsatisfiable ]
  | Unreachable -> [ Unsatisfiable; Satisfiable ]

let fails ({ goal; part; _ } : settled) : bool = List.nth_opt (answers goal.wish) 1 = Some part.claim

(* Pairs each part with its goal. *)
let cover (goals : Source.goal list) (parts : (Dossier.part * Source.schema) list) : settled list =
  let holding = Hashtbl.create 16 in
  let require_holding name = if not (Hashtbl.mem holding name) then reject "`%s` is not shown to hold" name in
  let rec pair found (goals : Source.goal list) (parts : (Dossier.part * Source.schema) list) =
    match (goals, parts) with
    | _, [] -> List.rev found
    | [], (part, _) :: _ -> reject "there is no claim `%s` here" part.goal
    | goal :: later, (part, _) :: _ when goal.name <> part.goal -> pair found later parts
    | goal :: later, (part, schema) :: rest ->
        let settled = { goal; part; schema } in
        if goal.wish <> Open && not (List.mem part.claim (answers goal.wish)) then
          reject "the part for `%s` answers another question" goal.name;
        List.iter require_holding goal.needs;
        if not (fails settled) then Hashtbl.replace holding goal.name ();
        pair (settled :: found) later rest
  in
  let all = pair [] goals parts in
  if not (List.exists fails all) then List.iter (fun (goal : Source.goal) -> require_holding goal.name) goals;
  all

let check_part ({ goal; part; schema } : settled) : unit =
  let flaw reason = if goal.name = "" then reject "%s" reason else reject "claim `%s`: %s" goal.name reason in
  let lists_all listed = List.for_all (fun n -> List.mem n listed) (Tables.parameters [ schema.formula; schema.assumption ]) in
  if not schema.carries then flaw "what is shown of the schema does not carry over to the problem";
  if not (Option.fold ~none:true ~some:lists_all part.listed) then flaw "the model leaves out a parameter";
  match check key part.claim schema.formula schema.assumption part.evidence with
  | Verified -> ()
  | WrongStep number -> flaw (Printf.sprintf "step %d is wrong or missing" (int_of_positive number - 1))
  | FalseInModel -> flaw "the schema is false in the model"
  | WrongEvidence -> flaw "the evidence is of the wrong kind for the claim"

let check_census ({ part; schema; _ } as about : settled) (read : Tables.t -> census) : settled * census =
  let census = read part.tables in
  if List.exists (( <> ) census.width) (Tables.parameters [ schema.formula; schema.assumption ]) then
    reject "the sizes are not those of the only parameter";
  if check_sizes key part.claim schema.formula schema.assumption part.evidence census then (about, census)
  else reject "the census does not show its sizes"

let audit (certificate : string) (dossier : Dossier.t) : outcome =
  let goals, schemata = Source.read certificate dossier in
  let parts = cover goals (List.combine dossier.parts schemata) in
  List.iter check_part parts;
  let shown = Option.value (List.find_opt fails parts) ~default:(List.hd parts) in
  let counted = if fails shown then shown else List.hd (List.rev parts) in
  let verdict = if shown.goal.wish <> Example then shown.part.claim else if fails shown then Invalid else Valid in
  { verdict; parts; census = Option.map (check_census counted) dossier.census }
