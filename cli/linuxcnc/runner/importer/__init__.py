"""`fieldloom import`: experiments on the loaded HAL, and the machine file that follows from them."""
