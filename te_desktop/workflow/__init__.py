"""The open project, the pipeline and its cache, studies, batches and report content."""
