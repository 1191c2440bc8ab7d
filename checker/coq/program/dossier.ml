(* A certificate file of either version. *)

open Sharing
open Wire

type part = {
  goal : string;
  claim : Proved.claim;
  has_requests : bool;
  tables : Tables.t;
  evidence : Proved.evidence;
  listed : positive list option;  (** The parameters of a model. *)
}

type t = {
  is_schema : bool;
  text : string;
  has_settings : bool;
  constants : (string * string) list;
  is_partial : bool;  (** Whether only some of the claims are asked about. *)
  parts : part list;
  census : (Tables.t -> Proved.census) option;  (** It is read with the tables of its part. *)
}

let is_name (signs : string) (name : string) : bool =
  let is_sign code = code < 0x80 && String.contains signs (Char.chr code) in
  name <> "" && Unicode.for_all (fun code -> Unicode.is_alphanumeric code || is_sign code) name

let claim : Proved.claim reader = choice "claim" Proved.[ Unsatisfiable; Satisfiable; Valid; Invalid ]

let part (signs : string) (head : ((string * Proved.claim) * string list) reader) (input : input) : part =
  let (goal, claim), requests = head input in
  let tables = Tables.read (is_name signs) input in
  let evidence, listed = Evidence.evidence tables input in
  { goal; claim; has_requests = requests <> []; tables; evidence; listed }

let to_the_end (read : 'a reader) (input : input) : 'a =
  let value = read input in
  if is_finished input then value else reject "trailing bytes follow the certificate"

let version_1 : t reader =
  let head = pair (pair (just "") claim) (just []) in
  to_the_end
    (let+ is_schema = choice "language in version 1" [ true; false ] and+ text = text and+ only = part "_'" head in
     { is_schema; text; has_settings = false; constants = []; is_partial = false; parts = [ only ]; census = None })

let version_2 : t reader =
  let named = list (pair text text) in
  let census input =
    if bool input then Some (fun tables -> to_the_end (Evidence.census tables) input) else to_the_end (just None) input
  in
  let+ language = u32 and+ text = text and+ includes = named and+ constants = named and+ goals = list text
  and+ dialect = text and+ parts = list (part "_'.[]" (pair (pair text claim) (list text))) and+ census = census in
  let has_settings = includes <> [] || constants <> [] || goals <> [] || dialect <> "" in
  (match (parts, census) with
  | [ { goal = ""; has_requests = false; _ } ], None when language <= 1 && not has_settings ->
      reject "damaged certificate: its contents belong to another format version"
  | _ -> ());
  { is_schema = language = 0; text; has_settings; constants; is_partial = goals <> []; parts; census }

let decode (bytes : string) : t =
  if String.length bytes < 12 || String.sub bytes 0 8 <> "STABCERT" then
    reject "not a certificate: the file does not start with STABCERT and a version";
  let input = { bytes; at = 8 } in
  match word input with
  | 1 -> version_1 input
  | 2 -> version_2 input
  | other -> reject "format version %d is not known to this release" other
