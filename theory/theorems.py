"""The four theorems. Their claims are in the modules of their proofs and simulations."""

from vinecheck.claims import Slip, Statement

THEOREM_1 = Statement(
    "Theorem 1",
    "theorem_cons_new2",
    "Consistency with known margins",
    rests_on=("Lemma 1", "Lemma 2"),
    unchecked="The theorem as a whole: its rates are checked step by step, and its conclusion is "
    "simulated. The theorem of Poincaré and Miranda is taken as known. (A3) is stated at the "
    r"radius $r_n C_n$ and used at $r_n C$ for large constants $C$, so it is read as holding for "
    r"every $C_n$ that grows slowly enough.",
)
THEOREM_2 = Statement(
    "Theorem 2",
    "theorem2",
    "Asymptotic normality with known margins",
    rests_on=("Theorem 1", "Lemma 10"),
    unchecked="The theorem as a whole: its rates are checked step by step, and its conclusion is "
    "simulated. The central limit theorem of Lindeberg and Feller is taken as known.",
)

_THROUGH_LEMMA_8 = (
    r"The proof uses Lemma 8, which is false for $\gamma > 1/2$. So it covers the weights with "
    r"$\gamma < 1/2$, and for the others the theorem is not proved, though not refuted either. "
    r"That includes Gaussian vines: already at independence, (A9) needs $\gamma > 1/2$ "
    "(`theorem-3.gaussian-weight`)."
)

THEOREM_3 = Statement(
    "Theorem 3",
    "theorem_semiparam_new",
    "Consistency with rank margins",
    rests_on=("Theorem 1", "Lemma 1", "Lemma 3", "Lemma 6"),
    unchecked=f"The theorem as a whole. {_THROUGH_LEMMA_8} Through Lemma 3 the proof also needs "
    r"$p_n / (n \ln p_n) \to 0$, which the hypotheses give if $p_n = O(d_n^2)$.",
    slips=[
        Slip(
            "assumptions (A1) to (A11)",
            r"without (A5) and (A6), which concern a matrix $A_n$ and are not used",
        )
    ],
)
THEOREM_4 = Statement(
    "Theorem 4",
    "theorem2_semiparam_new",
    "Asymptotic normality with rank margins",
    rests_on=("Theorem 2", "Theorem 3", "Lemma 3", "Lemma 4", "Lemma 6", "Lemma 7"),
    unchecked=r"The theorem as a whole; the formula for $\bar h_1$ is tested only through the "
    f"simulated covariance. {_THROUGH_LEMMA_8}",
    slips=[Slip(r"$F_1(X_{i'l})$ and $F(x_l)$ in the proof", r"$F_l(X_{i'l})$ and $F_l(x_l)$")],
)
