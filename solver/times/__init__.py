"""When each trip leaves and each service starts."""
