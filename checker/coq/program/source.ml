(* The goals of a certificate's source, and the schema of each part. A schema is read here, and
   any other language by [stabcert schemata]. *)

open Sharing
open Wire

type wish = Open | Valid | Example | Unreachable
type goal = { name : string; wish : wish; needs : string list }

type schema = {
  names : Tables.t;
  formula : formula;
  assumption : formula;
  carries : bool;  (** Whether what the part says of the schema is then true of the goal. *)
}

let read_all (channel : in_channel) : string =
  let all, chunk = (Buffer.create 4096, Bytes.create 65536) in
  let rec more () =
    match input channel chunk 0 (Bytes.length chunk) with
    | 0 -> Buffer.contents all
    | length ->
        Buffer.add_subbytes all chunk 0 length;
        more ()
  in
  more ()

(* The output of the [stabcert] that is beside this program, or else on the path. *)
let ask_stabcert (certificate : string) : string =
  let beside = Filename.concat (Filename.dirname Sys.executable_name) "stabcert" in
  let program = if Sys.file_exists beside then beside else "stabcert" in
  (* The circuit for a counterexample on wide words is much larger than its statement. *)
  let limits = [| "--max-depth=1000000"; "--max-memory=8000"; "--max-work=100000000000" |] in
  match Unix.open_process_args program (Array.append [| program; "schemata"; "-" |] limits) with
  | exception Unix.Unix_error (error, _, _) ->
      reject "this language needs stabcert, beside this program or on the path: %s" (Unix.error_message error)
  | (answer, question) as process ->
      (try
         output_string question certificate;
         close_out question
       with Sys_error _ -> close_out_noerr question);
      let bytes = read_all answer in
      if Unix.close_process process = Unix.WEXITED 0 then bytes else reject "stabcert cannot translate the statement"

let translation : (goal list * schema list) reader =
  let goal =
    let+ name = text and+ wish = choice "wish" [ Open; Valid; Example; Unreachable ] and+ needs = list text in
    { name; wish; needs }
  in
  let schema input =
    let names = Tables.read (fun _ -> true) input in
    (let+ formula = Tables.id names and+ assumption = Tables.id names and+ carries = bool in
     { names; formula; assumption; carries })
      input
  in
  pair (list goal) (list schema)

let read (certificate : string) : Dossier.t -> goal list * schema list = function
  | { is_schema = true; has_settings = false; text; parts = [ { has_requests = false; tables; _ } ]; _ } ->
      (* The reader adds names, which the certificate must not be able to refer to. *)
      let names = { tables with numbers = Hashtbl.copy tables.numbers; spellings = Hashtbl.copy tables.spellings } in
      let formula, assumption = Notation.read names text in
      ([ { name = ""; wish = Open; needs = [] } ], [ { names; formula; assumption; carries = true } ])
  | { is_schema = true; _ } -> reject "a schema has one part, and no settings"
  | _ -> translation { bytes = ask_stabcert certificate; at = 0 }
