"""Keep Streamlit from looking up the machine's addresses, which no setting of its own can."""

from streamlit import net_util


def forbid_address_lookups() -> None:
    """To judge a WebSocket's unknown Origin, it would ask a web service for one and probe a public route for the other.

    With no answer it refuses that Origin.
    """
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
