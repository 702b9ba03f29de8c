"""Whether parsed tables make sense, each by itself and against the others."""
