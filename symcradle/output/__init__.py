"""Results as terminal text, JSON, CSV, LaTeX and figures."""
