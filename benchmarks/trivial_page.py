"""The yardstick for the sliders: one slider, one sentence and one chart."""

import gc

import plotly.graph_objects as go
import streamlit as st

gc.freeze()
capital = st.container(key="slider-capital").slider("Capital", 0, 1000, 500)
st.markdown(f"The capital is {capital}.")
st.plotly_chart(go.Figure(go.Scatter(x=list(range(200)), y=[(x / 200) ** (capital / 500) for x in range(200)])))
