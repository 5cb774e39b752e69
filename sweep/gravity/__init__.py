"""Bodies, their gravity fields, and the harmonic sets cut from them."""
