"""Models fitted with scikit-learn and kept as plain arrays, so that they outlive its versions."""
