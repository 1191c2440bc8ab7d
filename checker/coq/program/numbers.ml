(* Between the numbers of the machine and those of Coq. *)

open Sharing

(* The values of a recursive function on 0, 1, 2, ..., each built once so that they share memory. *)
let tabulated (first : 'a) (next : (int -> 'a) -> int -> 'a) : int -> 'a =
  let values, known = (ref [| first |], ref 1) in
  fun n ->
    while !known <= n do
      if !known = Array.length !values then values := Array.append !values !values;
      !values.(!known) <- next (Array.get !values) !known;
      incr known
    done;
    !values.(n)

let most_tabulated : int = 1 lsl 22

let nat : int -> nat =
  let table = tabulated O (fun nat n -> S (nat (n - 1))) in
  fun n -> if n > most_tabulated then reject "the number %d refers to nothing" n else table n

let with_bit (odd : bool) (rest : positive) : positive = if odd then XI rest else XO rest

let positive : int -> positive =
  let digits half n = if n = 1 then XH else with_bit (n land 1 = 1) (half (n / 2)) in
  let table = tabulated XH digits in
  let rec positive n = if n <= most_tabulated then table n else digits positive n in
  positive

(* The bits are read as an unsigned number. *)
let rec positive_of_bits (n : int64) : positive =
  if n = 1L then XH else with_bit (Int64.logand n 1L = 1L) (positive_of_bits (Int64.shift_right_logical n 1))

let z_of_int64 (n : int64) : z =
  if n = 0L then Z0 else if n > 0L then Zpos (positive_of_bits n) else Zneg (positive_of_bits (Int64.neg n))

let z (n : int) : z = z_of_int64 (Int64.of_int n)
let is_negative : z -> bool = function Zneg _ -> true | Z0 | Zpos _ -> false
let less (a : z) (b : z) : bool = Proved.Z.compare a b = Proved.Lt

let rec decimal : z -> string = function
  | Z0 -> "0"
  | Zneg p -> "-" ^ decimal (Zpos p)
  | Zpos p as n when less n (z max_int) -> string_of_int (int_of_positive p)
  | n ->
      let tens, units = Proved.Z.div_eucl n (z 10) in
      decimal tens ^ decimal units
