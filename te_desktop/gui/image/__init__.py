"""The image in the middle of the window: what is shown, its layers, the canvas and the bar below it."""
