"""The claims page. `study`, `findings` and `charts` need no Streamlit, and `ruinboard fit` shares the first two."""
