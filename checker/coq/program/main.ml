(* The command stabcheck-coq. *)

open Proved

let usage : string =
  {|Checks a Stabcert certificate with a checker that is proved sound in Coq.

Usage: stabcheck-coq CERT

CERT is the certificate, or `-` for standard input.
Prints VERIFIED, the claim and the schema that it is about (exit 0), or REJECTED and the reason (exit 1).
|}

let word : claim -> string = function
  | Unsatisfiable -> "UNSATISFIABLE"
  | Satisfiable -> "SATISFIABLE"
  | Valid -> "VALID"
  | Invalid -> "INVALID"

let sizes (({ goal; part; schema }, { members; _ }) : Audit.settled * census) : string list =
  let numbers list = "[" ^ String.concat ", " (List.map Numbers.decimal list) ^ "]" in
  let n = match Tables.parameters [ schema.formula; schema.assumption ] with [] -> "n" | n :: _ -> Tables.spelling schema.names n in
  let found = match part.claim with Valid | Invalid -> "counterexample" | Satisfiable | Unsatisfiable -> "model" in
  let subject = if goal.name = "" then "the schema" else "the schema of `" ^ goal.name ^ "`" in
  [
    "VERIFIED SIZES";
    Printf.sprintf "%s in %s, or %s >= %s and %s mod %s in %s" n (numbers members.below) n
      (Numbers.decimal members.from) n (Numbers.decimal members.period) (numbers members.residues);
    Printf.sprintf "meaning     %s has a %s at exactly these %s" subject found n;
  ]

(* A schema, after the letters in it that can look like others. *)
let schema ({ goal; part; schema } : Audit.settled) : string list =
  let text = Printer.statement schema.names schema.formula schema.assumption in
  let foreign = Unicode.fold (fun found code -> if code < 0x80 then found else code :: found) [] text in
  let heading = if goal.name = "" then [] else [ Printf.sprintf "// %s: %s" goal.name (word part.claim) ] in
  ("" :: heading)
  @ List.map (Printf.sprintf "// letter U+%04X") (List.sort_uniq compare foreign)
  @ String.split_on_char '\n' text

let report (certificate : string) : string list =
  let dossier = Dossier.decode certificate in
  let { Audit.verdict; parts; census } = Audit.audit certificate dossier in
  let reader =
    if dossier.is_schema then "schema      read by this program"
    else "schema      translated by stabcert, which is not proved; the theorem is about what follows"
  in
  let constant (name, value) = Printf.sprintf "constant    %s = %s" name value in
  Option.fold ~none:[ "VERIFIED " ^ word verdict ] ~some:sizes census
  @ List.map constant dossier.constants
  @ (if dossier.is_partial then [ "scope       only the claims below; the file may have more" ] else [])
  @ (reader :: List.concat_map schema parts)

let run (path : string) : string list * int =
  match report (Source.read_all (if path = "-" then stdin else open_in_bin path)) with
  | lines -> (lines, 0)
  | exception (Sharing.Rejected reason | Sys_error reason) -> ([ "REJECTED"; reason ], 1)
  | exception Stack_overflow -> ([ "REJECTED"; "the stack is too small for this certificate; raise it with `ulimit -s`" ], 1)
  | exception Out_of_memory -> ([ "REJECTED"; "there is not enough memory for this certificate" ], 1)

let () : unit =
  Gc.set { (Gc.get ()) with space_overhead = 300 };
  Sys.set_signal Sys.sigpipe Signal_ignore;
  match Sys.argv with
  | [| _; "-h" | "--help" |] -> print_string usage
  | [| _; path |] when path = "-" || not (String.starts_with ~prefix:"-" path) ->
      let lines, code = run path in
      (* A path need not be UTF-8, and a reader may close the pipe early. *)
      let legible line = try Unicode.legible line with Sharing.Rejected _ -> String.escaped line in
      (try
         List.iter (fun line -> print_string (legible line ^ "\n")) lines;
         flush stdout
       with Sys_error _ -> close_out_noerr stdout);
      exit code
  | _ ->
      prerr_string usage;
      exit 2
