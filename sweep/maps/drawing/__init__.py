"""What figures are made of: the canvas, cells, colours, and the lines laid over them."""
