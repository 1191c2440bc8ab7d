(* Reads the notation of docs/language.md. Each phrase is parsed once, into a function from the
   meanings of its names, so a macro is expanded by calling its body. *)

open Sharing
module Names = Map.Make (String)

(* A name stands for a symbol or a parameter, depending on its use, or for a term. *)
type meaning = Name of string | Number of term

module Arguments = Map.Make (struct
  type t = meaning list

  let compare : t -> t -> int = compare
end)

type 'a phrase = meaning Names.t -> 'a
type macro = { arity : int; expand : meaning list -> formula }

type parser = {
  tables : Tables.t;
  mutable tokens : Lexer.token list;
  mutable macros : macro Names.t;
  mutable bound : string list;  (** The counters and arguments around the phrase, which hide macros. *)
  mutable defining : string;
  counters : (string, unit) Hashtbl.t;
}

let peek (p : parser) : string = (List.hd p.tokens).text
let second (p : parser) : string = match p.tokens with _ :: token :: _ -> token.text | _ -> ""
let fail (p : parser) (reason : string) : 'a = reject "line %d of the statement: %s" (List.hd p.tokens).line reason
let expected (p : parser) (what : string) : 'a = fail p (Printf.sprintf "expected %s, found `%s`" what (peek p))

let take (p : parser) : string =
  let text = peek p in
  if text <> "" then p.tokens <- List.tl p.tokens;
  text

let accept (p : parser) (text : string) : bool = peek p = text && take p = text
let expect (p : parser) (text : string) : unit = if not (accept p text) then expected p ("`" ^ text ^ "`")
let is_digit (c : char) : bool = '0' <= c && c <= '9'

let is_name (text : string) : bool =
  text <> ""
  && Unicode.is_alphanumeric (fst (Unicode.decode text 0))
  && (not (is_digit text.[0]))
  && not (List.mem text [ "true"; "false"; "let"; "in" ])

let name (p : parser) : string = if is_name (peek p) then take p else expected p "a name"

(* One or more items with a sign between them. *)
let separated (p : parser) (sign : string) (item : parser -> 'a) : 'a list =
  let rec more items = if accept p sign then more (item p :: items) else List.rev items in
  more [ item p ]

let closed (p : parser) (closing : string) (item : parser -> 'a) : 'a =
  let inner = item p in
  expect p closing;
  inner

let bracketed_list (p : parser) (item : parser -> 'a) : 'a list =
  if accept p "(" && not (accept p ")") then closed p ")" (fun p -> separated p "," item) else []

let all (phrases : 'a phrase list) : 'a list phrase = fun env -> List.rev (List.rev_map (fun phrase -> phrase env) phrases)
let resolve (name : string) : meaning phrase = fun env -> Option.value (Names.find_opt name env) ~default:(Name name)

let variable (p : parser) (name : string) : term phrase =
 fun env -> match resolve name env with Number t -> t | Name name -> Proved.var (Param (Tables.number p.tables name))

let monomial (p : parser) : z * term phrase =
  let word = peek p in
  let rec count k = if k < String.length word && is_digit word.[k] then count (k + 1) else k in
  let digits = String.sub word 0 (count 0) in
  let rest = String.sub word (count 0) (String.length word - count 0) in
  if not (is_name rest || (digits <> "" && rest = "")) then expected p "a number or a variable";
  match Int64.of_string_opt (if digits = "" then "1" else digits) with
  | None -> fail p "this number is too large"
  | Some factor ->
      expect p word;
      let one _ = Proved.number (Numbers.z 1) in
      (Numbers.z_of_int64 factor, if rest <> "" then variable p rest else if accept p "*" then variable p (name p) else one)

let term (p : parser) : term phrase =
  let rec more sum is_negative =
    let factor, part = monomial p in
    let factor = if is_negative then Proved.Z.opp factor else factor in
    let sum env = Proved.plus_times (sum env) factor (part env) in
    if accept p "-" then more sum true else if accept p "+" then more sum false else sum
  in
  more (fun _ -> Proved.number Z0) (accept p "-")

let relations : (string * (term -> term -> formula)) list =
  let denied relation a b = Proved.neg (relation a b) and at_most = Fun.flip Proved.at_least in
  Proved.
    [ (">=", at_least); ("<", denied at_least); ("<=", at_most); (">", denied at_most); ("=", equal); ("!=", denied equal) ]

let comparison (p : parser) : formula phrase =
  let left = term p in
  if not (List.mem_assoc (peek p) relations) then expected p "a comparison";
  let relation = List.assoc (take p) relations in
  let right = term p in
  fun env -> relation (left env) (right env)

let atom (p : parser) : formula phrase =
  let index p = if accept p "(" then closed p ")" term else if accept p "{" then closed p "}" term else term p in
  let symbol = name p in
  let index = if accept p "_" then Some (index p) else None in
  fun env ->
    match resolve symbol env with
    | Name symbol -> atom (Tables.number p.tables symbol, Option.map (fun index -> index env) index)
    | Number _ -> reject "in the statement, `%s` is a number, used as a symbol" symbol

let is_macro (p : parser) (name : string) : bool =
  (Names.mem name p.macros || name = p.defining) && not (List.mem name p.bound)

let argument (p : parser) : meaning phrase =
  if is_name (peek p) && List.mem (second p) [ ","; ")" ] then resolve (take p)
  else
    let t = term p in
    fun env -> Number (t env)

let call (p : parser) : formula phrase =
  let name = name p in
  if name = p.defining || not (is_macro p name) then fail p ("`" ^ name ^ "` is not a macro here");
  let macro, arguments = (Names.find name p.macros, bracketed_list p argument) in
  if List.length arguments <> macro.arity then fail p ("`" ^ name ^ "` takes another number of arguments");
  fun env -> macro.expand (all arguments env)

let to_the_left (c : connective) (fs : formula list) : formula =
  List.fold_left (fun left right -> binary (c, left, right)) (List.hd fs) (List.tl fs)

let to_the_right (c : connective) (fs : formula list) : formula =
  let fs = List.rev fs in
  List.fold_left (fun right left -> binary (c, left, right)) (List.hd fs) (List.tl fs)

(* The operators, loosest first. *)
let levels : (string * (formula list -> formula)) list =
  [ ("<->", to_the_left Iff); ("->", to_the_right Implies); ("(+)", to_the_left Xor);
    ({|\/|}, Proved.junct Or); ({|/\|}, Proved.junct And) ]

let rec chain (levels : (string * (formula list -> formula)) list) (p : parser) : formula phrase =
  match levels with
  | [] -> operand p
  | (sign, combine) :: tighter -> (
      match separated p sign (chain tighter) with [ only ] -> only | operands -> fun env -> combine (all operands env))

and formula (p : parser) : formula phrase = chain levels p

and operand (p : parser) : formula phrase =
  let first, second = (peek p, second p) in
  let is_arithmetic = List.mem_assoc second relations || List.mem second [ "+"; "-"; "*" ] in
  if accept p "(" then closed p ")" formula
  else if accept p "true" || accept p "false" then Fun.const (Proved.boolean (first = "true"))
  else if accept p "~" then
    let inner = operand p in
    fun env -> Proved.neg (inner env)
  else if accept p {|/\|} then iterated And p
  else if accept p {|\/|} then iterated Or p
  else if first = "-" || (first <> "" && is_digit first.[0]) || (is_name first && is_arithmetic) then comparison p
  else if second = "(" || (second <> "_" && is_macro p first) then call p
  else atom p

and iterated (j : junction) (p : parser) : formula phrase =
  let counter = closed p "=" name in
  let lower = closed p ".." term in
  let upper = term p in
  Hashtbl.replace p.counters counter ();
  p.bound <- counter :: p.bound;
  let body = operand p in
  p.bound <- List.tl p.bound;
  let lift = function Number t -> Number (Proved.lifted (S O) t) | name -> name in
  fun env -> iteration (j, lower env, upper env, body (Names.add counter (Number (Proved.counter O)) (Names.map lift env)))

let definition (p : parser) : unit =
  let macro = name p in
  let formals = bracketed_list p name in
  if Names.mem macro p.macros || List.compare_lengths formals (List.sort_uniq compare formals) <> 0 then
    fail p "a macro or an argument is defined twice";
  expect p ":=";
  let inner = { p with bound = formals; defining = macro } in
  let body = closed inner "in" formula in
  let expansions = ref Arguments.empty in
  let expand arguments =
    if not (Arguments.mem arguments !expansions) then (
      let expansion = body (Names.of_seq (List.to_seq (List.combine formals arguments))) in
      expansions := Arguments.add arguments expansion !expansions);
    Arguments.find arguments !expansions
  in
  p.tokens <- inner.tokens;
  p.macros <- Names.add macro { arity = List.length formals; expand } p.macros

(* The F and the A of a text. Names that the tables lack are added to them. *)
let read (tables : Tables.t) (text : string) : formula * formula =
  let counters = Hashtbl.create 8 in
  let p = { tables; tokens = Lexer.tokens text; macros = Names.empty; bound = []; defining = ""; counters } in
  while accept p "let" do
    definition p
  done;
  let claimed = formula p in
  let assumed = if accept p "|" then separated p "," formula else [] in
  if peek p <> "" then expected p "an operator, or the end";
  let f = claimed Names.empty in
  let a = Proved.junct And (all assumed Names.empty) in
  let check n =
    let name = Tables.spelling tables n in
    if Hashtbl.mem counters name then reject "in the statement, `%s` is a counter, but is also free" name
  in
  List.iter check (Tables.parameters [ f; a ]);
  (f, a)
