"""The tools, without Qt: each turns a gesture into a box and a mask, or a request to its host."""
