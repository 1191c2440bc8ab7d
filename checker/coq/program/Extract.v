(** Extracts the checker to OCaml. Every directive that is not Coq's own is here: the types of
    formulas and the two recursions over them are those of [sharing.ml]. Numbers stay as Coq defines them. *)

From Coq Require Import ExtrOcamlBasic.
From Stabcert Require Import Sizes.

Extract Inductive nat => "Sharing.nat" ["Sharing.O" "Sharing.S"].
Extract Inductive positive => "Sharing.positive" ["Sharing.XI" "Sharing.XO" "Sharing.XH"].
Extract Inductive Z => "Sharing.z" ["Sharing.Z0" "Sharing.Zpos" "Sharing.Zneg"].
Extract Inductive variable => "Sharing.variable" ["Sharing.Param" "Sharing.Counter"].
Extract Inductive term => "Sharing.term" ["Sharing.Term"].
Extract Inductive junction => "Sharing.junction" ["Sharing.And" "Sharing.Or"].
Extract Inductive connective => "Sharing.connective" ["Sharing.Xor" "Sharing.Iff" "Sharing.Implies"].

Extract Inductive formula => "Sharing.formula"
  ["Sharing.atom" "Sharing.comparison" "Sharing.negation" "Sharing.junction" "Sharing.binary"
   "Sharing.iteration"] "Sharing.case".
Extract Inlined Constant same => "Sharing.same".
Extract Inlined Constant traverse => "Sharing.traverse".

Set Warnings "-extraction-opaque-accessed".
Extraction "proved.ml" check check_sizes listed equal counter lifted Z.to_N Z.compare Z.div_eucl.
