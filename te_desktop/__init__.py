"""TE Desktop: classify hyperspectral images from a few painted strokes."""
