"""Planning again around the trips that have left."""
