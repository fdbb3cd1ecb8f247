(set-option :print-success true) (set-logic QF_NIRA) (set-info :source |two
lines|) ; a comment
(define-sort Number () Real)
(declare-const x Number [-1, 0x1.8p+1]) (declare-fun |n 1| () Int) (declare-const p Bool)
(define-fun twice ((a Real) (q Bool)) Real (ite q (+ a a) (/ a x)))
(push 2)
(assert (! (< 0 (twice x p) 1.5e0 (to_real |n 1|)) :named first))
(check-sat-assuming ((not p)))
(get-value (x (twice 2 false) first (mod |n 1| 0))) (get-model) (get-assertions)
(pop 1) (get-info :reason-unknown) (echo "a ""b""") (declare-sort U 0) (reset) (exit)
