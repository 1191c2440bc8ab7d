; The absolute value without a branch, at every width k.
(declare-const k Int)
(declare-const x (_ BitVec k))
(define-fun sign () (_ BitVec k) (bvashr x (int_to_pbv k (- k 1))))
(assert (distinct (bvsub (bvxor x sign) sign)
                  (ite (bvslt x (_ bv0 k)) (bvneg x) x)))
(check-sat)
