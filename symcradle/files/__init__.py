"""Read chains, spectra and text from files as people save them."""
