"""The yardstick of `benchmarks.latency`: one chart from the same libraries, with no input and nothing of lpcore."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from pvlib.solarposition import declination_spencer71

st.plotly_chart(go.Figure(go.Scatter(y=declination_spencer71(np.arange(1, 366)))))
