"""The admin classes of this app. Each module registers its own."""
