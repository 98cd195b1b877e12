"""One module for each format of cubes, labels and lab spectra, and the parts that they share."""
