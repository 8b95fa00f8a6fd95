"""Planning again from `--previous`, where every change has a price."""
