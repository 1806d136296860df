"""The four theorems. Their claims are in the modules of their proofs and simulations."""

from vinecheck.checking.claims import Statement

THEOREM_1 = Statement(
    "Theorem 1",
    "theorem_cons_new2",
    "Consistency with known margins",
    rests_on=("Lemma 1", "Lemma 2"),
)
THEOREM_2 = Statement(
    "Theorem 2",
    "theorem2",
    "Asymptotic normality with known margins",
    rests_on=("Theorem 1", "Lemma 10"),
)
THEOREM_3 = Statement(
    "Theorem 3",
    "theorem_semiparam_new",
    "Consistency with rank margins",
    rests_on=("Theorem 1", "Lemma 1", "Lemma 3", "Lemma 6"),
)
THEOREM_4 = Statement(
    "Theorem 4",
    "theorem2_semiparam_new",
    "Asymptotic normality with rank margins",
    rests_on=("Theorem 2", "Theorem 3", "Lemma 3", "Lemma 4", "Lemma 6", "Lemma 7"),
)
