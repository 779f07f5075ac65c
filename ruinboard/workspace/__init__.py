"""Everything a visitor has set, and the link and the file that hold it. Free of Streamlit."""

from ruinboard.workspace.workspace import Workspace

__all__ = ["Workspace"]
