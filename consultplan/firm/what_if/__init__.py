"""What-ifs, as edits to the tables before the firm is read from them."""
