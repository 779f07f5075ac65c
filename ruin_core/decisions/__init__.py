"""From probabilities to decisions: capital, premium, reinsurance, stresses and the choice of model."""

from ruin_core.decisions.capital import required_capital
from ruin_core.decisions.comparison import ModelResult, assess, compare_models
from ruin_core.decisions.premium import required_premium
from ruin_core.decisions.reinsurance import TREATIES, ExcessOfLoss, QuotaShare, Treaty, net_of
from ruin_core.decisions.retention import RetentionOption, RetentionSearch, best_retention
from ruin_core.decisions.stress import Stress

__all__ = [
    "TREATIES",
    "ExcessOfLoss",
    "ModelResult",
    "QuotaShare",
    "RetentionOption",
    "RetentionSearch",
    "Stress",
    "Treaty",
    "assess",
    "best_retention",
    "compare_models",
    "net_of",
    "required_capital",
    "required_premium",
]
