"""What pages and the board pack say and show, worked out from a scenario. Nothing here imports Streamlit."""
