(* The encoding of "Bytes" in docs/format.md. *)

open Sharing

type input = { bytes : string; mutable at : int }
type 'a reader = input -> 'a

let is_finished (input : input) : bool = input.at = String.length input.bytes

(* Passes over some bytes, and gives the place of the first. *)
let advance (input : input) (length : int) : int =
  if length > String.length input.bytes - input.at then reject "the certificate is cut short";
  input.at <- input.at + length;
  input.at - length

let byte (input : input) : int = Char.code input.bytes.[advance input 1]
let word (input : input) : int = Int32.to_int (String.get_int32_le input.bytes (advance input 4)) land 0xFFFF_FFFF
let not_shortest () : 'a = reject "damaged certificate: an integer is not in its shortest form"

let u32 (input : input) : int =
  let at_least least n = if n < least then not_shortest () else n in
  match byte input with
  | 251 -> at_least 251 (String.get_uint16_le input.bytes (advance input 2))
  | 252 -> at_least 0x1_0000 (word input)
  | 253 | 254 | 255 -> reject "damaged certificate: an integer is too large"
  | small -> small

let u64 (input : input) : int64 =
  if is_finished input || input.bytes.[input.at] <> '\253' then Int64.of_int (u32 input)
  else
    let n = String.get_int64_le input.bytes (advance input 9 + 1) in
    if Int64.shift_right_logical n 32 = 0L then not_shortest () else n

let i64 (input : input) : z =
  let n = u64 input in
  Numbers.z_of_int64 Int64.(logxor (shift_right_logical n 1) (neg (logand n 1L)))

let no_variant (what : string) : 'a = reject "damaged certificate: there is no such %s" what
let bool (input : input) : bool = match byte input with 0 -> false | 1 -> true | _ -> no_variant "truth value"
let option (item : 'a reader) (input : input) : 'a option = if bool input then Some (item input) else None

let choice (what : string) (variants : 'a list) (input : input) : 'a =
  match List.nth_opt variants (u32 input) with Some variant -> variant | None -> no_variant what

let list (item : 'a reader) (input : input) : 'a list =
  let rec more count items = if count = 0 then List.rev items else more (count - 1) (item input :: items) in
  more (u32 input) []

let text (input : input) : string =
  let length = u32 input in
  let text = String.sub input.bytes (advance input length) length in
  Unicode.fold (fun text _ -> text) text text

(* Readers in sequence: [let+ a = first and+ b = second in ...] reads [a] before [b]. *)
let ( and+ ) (first : 'a reader) (second : 'b reader) (input : input) : 'a * 'b =
  let a = first input in
  (a, second input)

let ( let+ ) (read : 'a reader) (make : 'a -> 'b) (input : input) : 'b = make (read input)
let pair : 'a reader -> 'b reader -> ('a * 'b) reader = ( and+ )
let just (value : 'a) (_ : input) : 'a = value

(* A choice whose variants have fields. *)
let variant (what : string) (variants : 'a reader list) (input : input) : 'a = choice what variants input input
