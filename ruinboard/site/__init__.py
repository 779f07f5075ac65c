"""The kit that pages are built from: state, inputs, layout, and work done after the answer."""
