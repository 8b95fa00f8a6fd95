"""What bad luck does to one plan: the re-plans it forces, and its worst case (see `search`)."""
