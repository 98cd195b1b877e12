"""The numerics: features, graphs, operators, embeddings, classifiers and metrics."""
