(* The tokens of docs/language.md. *)

type token = { text : string; line : int }

let aliases : (string * string) list =
  [ ("¬", "~"); ("∧", {|/\|}); ("⋀", {|/\|}); ("∨", {|\/|}); ("⋁", {|\/|}); ("⊕", "(+)"); ("→", "->"); ("⇒", "->");
    ("↔", "<->"); ("⇔", "<->"); ("⊤", "true"); ("⊥", "false"); ("≤", "<="); ("≥", ">="); ("≠", "!="); ("−", "-") ]

(* Each spelling with its sign. The first that fits is taken. *)
let signs : (string * string) list =
  let plain = String.split_on_char ' ' {|(+) ( ) /\ \/ _ <-> -> - + ~ .. := <= >= != < > = , | * { }|} in
  List.map (fun sign -> (sign, sign)) plain @ aliases

let in_word (code : int) : bool =
  code = Char.code '\'' || (Unicode.is_alphanumeric code && not (List.mem code [ 0x115F; 0x1160; 0x3164; 0xFFA0 ]))

(* The tokens of a text. The last is empty. *)
let tokens (text : string) : token list =
  if not (Unicode.for_all (Fun.negate Unicode.is_bidirectional) text) then
    Sharing.reject "the statement has a bidirectional control character";
  let length = String.length text in
  let rec skip test at =
    if at = length then at
    else
      let code, width = Unicode.decode text at in
      if test code then skip test (at + width) else at
  in
  let fits at sign =
    text.[at] = sign.[0] && at + String.length sign <= length && String.sub text at (String.length sign) = sign
  in
  let rec from at line found =
    if at = length then List.rev ({ text = ""; line } :: found)
    else
      let code, width = Unicode.decode text at in
      if in_word code then
        let word = String.sub text at (skip in_word at - at) in
        let spelt = match String.lowercase_ascii word with ("true" | "false") as constant -> constant | _ -> word in
        from (at + String.length word) line ({ text = spelt; line } :: found)
      else if Unicode.is_blank code then from (at + width) (if code = 0x0A then line + 1 else line) found
      else if fits at "//" then from (skip (Fun.negate Unicode.is_line_end) at) line found
      else
        match List.find_opt (fun (spelling, _) -> fits at spelling) signs with
        | Some (spelling, sign) -> from (at + String.length spelling) line ({ text = sign; line } :: found)
        | None -> Sharing.reject "line %d of the statement: unexpected character U+%04X" line code
  in
  from 0 1 []
