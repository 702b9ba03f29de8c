"""How much each order line gets."""
