"""The report's title, opening and order of sections."""

from . import claims, examples

TITLE = "Noisy Index Coding with PSK and QAM, computed again"

OPENING = (
    "The tables and figures of the paper by A. A. Mahesh and B. S. Rajan, as gr-indexcoding "
    "computes them from the five problems and their codes. In a table, the paper's value stands "
    "in brackets beside ours. A difference of more than 0.02 is marked and explained; smaller "
    "ones come from the paper's rounding.",
    "Squared distances are at symbol energy N, so BPSK has 4. Error rates are those of the "
    "nearest-point receiver on AWGN. Lines are theory, and points are simulated on the GNU Radio "
    "blocks, with 95% intervals. Many mappings share the best distances, so ours need not be the "
    "ones that the paper draws, and the curves may differ a little with them.",
)

SECTIONS = (
    examples.example_1,
    examples.example_2,
    examples.example_3,
    examples.example_4,
    examples.example_5,
    claims.psk_against_qam,
    claims.distance_against_length,
    claims.bpsk_baseline,
    claims.theorem_1,
    claims.algorithm_1,
    claims.other_labellings,
)
