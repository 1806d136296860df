"""The four theorems. Their claims are in the modules of their proofs and simulations."""

from vinecheck.claims import Slip, Statement

THEOREM_1 = Statement(
    "Theorem 1",
    "theorem_cons_new2",
    "Consistency with known margins",
    rests_on=("Lemma 1", "Lemma 2"),
    unchecked="The theorem as a whole: its rates are checked step by step, and its conclusion is "
    "simulated. The theorem of Poincaré and Miranda is taken as known.",
    slips=[
        Slip(
            r"$\exists \hat\theta_U$ with $\max_j |\hat\theta_{U,j} - \theta_j^*| \le "
            r"r_n C_\epsilon \alpha_{j,n}$ in the proof",
            r"a solution of the estimating equation, with each error divided by its $\alpha_{j,n}$ "
            "under the maximum",
        ),
        Slip("the label `eq:PoincareM` on two equations", "a label for each"),
    ],
)
THEOREM_2 = Statement(
    "Theorem 2",
    "theorem2",
    "Asymptotic normality with known margins",
    rests_on=("Theorem 1", "Lemma 10"),
    unchecked="The theorem as a whole: its rates are checked step by step, and its conclusion is "
    "simulated. The central limit theorem of Lindeberg and Feller is taken as known.",
)

_COVERED = (
    r"The proof uses Lemma 8, which is false for $\gamma > 1/2$, so it covers at most "
    r"$\gamma < 1/2$. For other weights the theorem is not proved, though not refuted either. "
    r"The proof also needs a condition that is not stated, such as a bounded second moment of each "
    r"entry of $\nabla_u \phi(U) U$ (`lemma-3.centring`). The theorem does not apply to the "
    "Gaussian copula at independence, whatever the weight (`gaussian-margins`)."
)

THEOREM_3 = Statement(
    "Theorem 3",
    "theorem_semiparam_new",
    "Consistency with rank margins",
    rests_on=("Theorem 1", "Lemma 1", "Lemma 3", "Lemma 6"),
    unchecked=f"The theorem as a whole. {_COVERED} Through Lemma 3 the proof also needs "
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
    unchecked=r"The theorem as a whole. The integral in $\tilde\Sigma$ is too small in the FGM "
    "models for their simulation to detect; it is tested only outside the hypotheses "
    f"(`gaussian-margins.rank-term`). {_COVERED}",
    slips=[Slip(r"$F_1(X_{i'l})$ and $F(x_l)$ in the proof", r"$F_l(X_{i'l})$ and $F_l(x_l)$")],
)
