(* As much of Unicode as names and blanks need. Outside ASCII, whatever is neither a blank, a sign
   nor a control character counts as a letter, and is listed beside the schema. *)

(* The code point at a byte of a text, and its length. *)
let decode (text : string) (at : int) : int * int =
  let byte k = if at + k < String.length text then Char.code text.[at + k] else 0 in
  let first = byte 0 in
  let length = if first < 0x80 then 1 else if first < 0xE0 then 2 else if first < 0xF0 then 3 else 4 in
  let rec from k code =
    if k = length then code
    else if byte k land 0xC0 = 0x80 then from (k + 1) ((code lsl 6) lor (byte k land 0x3F))
    else -1
  in
  let code = if length = 1 then first else from 1 (first land (0xFF lsr (length + 1))) in
  let is_shortest = code >= [| 0; 0x80; 0x800; 0x10000 |].(length - 1) in
  if is_shortest && Uchar.is_valid code && (first < 0x80 || (0xC0 <= first && first < 0xF8)) then (code, length)
  else Sharing.reject "damaged certificate: a text is not UTF-8"

let fold (step : 'a -> int -> 'a) (start : 'a) (text : string) : 'a =
  let rec from at result =
    if at = String.length text then result
    else
      let code, length = decode text at in
      from (at + length) (step result code)
  in
  from 0 start

let for_all (test : int -> bool) : string -> bool = fold (fun all code -> all && test code) true

let among (ranges : (int * int) list) (code : int) : bool =
  List.exists (fun (first, last) -> first <= code && code <= last) ranges

let is_line_end : int -> bool = among [ (0x0A, 0x0D); (0x85, 0x85); (0x2028, 0x2029) ]

let is_blank (code : int) : bool =
  is_line_end code
  || among [ (0x2000, 0x200B) ] code
  || List.mem code [ 0x09; 0x20; 0xA0; 0x1680; 0x202F; 0x205F; 0x3000; 0xFEFF ]

let is_bidirectional : int -> bool = among [ (0x61C, 0x61C); (0x200E, 0x200F); (0x202A, 0x202E); (0x2066, 0x2069) ]
let is_control (code : int) : bool = among [ (0, 0x1F); (0x7F, 0x9F); (0x2028, 0x2029) ] code || is_bidirectional code

let is_sign : int -> bool =
  among [ (0xA1, 0xA9); (0xAB, 0xB1); (0xD7, 0xD7); (0xF7, 0xF7); (0x200C, 0x206F); (0x2190, 0x245F); (0xFFFD, 0xFFFD) ]

let is_alphanumeric (code : int) : bool =
  if code < 0x80 then among [ (0x30, 0x39); (0x41, 0x5A); (0x61, 0x7A) ] code
  else not (is_blank code || is_control code || is_sign code)

(* A text with its control characters spelt out. *)
let legible (text : string) : string =
  let shown = Buffer.create (String.length text) in
  let add () code =
    if is_control code then Printf.bprintf shown "\\u{%x}" code else Buffer.add_utf_8_uchar shown (Uchar.of_int code)
  in
  fold add () text;
  Buffer.contents shown
