"""From an insurer's claims file to claim laws, and to how far they can be trusted. Importing this loads pandas."""

from ruin_core.claims.arrivals import Arrivals, check_arrivals
from ruin_core.claims.fitting import Fits, fit_laws
from ruin_core.claims.ledger import Ledger, read_claims
from ruin_core.claims.ranking import Fit
from ruin_core.claims.reading.options import ReadOptions
from ruin_core.claims.reading.questions import Ambiguous
from ruin_core.claims.uncertainty import Bootstrap, bootstrap

__all__ = [
    "Ambiguous",
    "Arrivals",
    "Bootstrap",
    "Fit",
    "Fits",
    "Ledger",
    "ReadOptions",
    "bootstrap",
    "check_arrivals",
    "fit_laws",
    "read_claims",
]
