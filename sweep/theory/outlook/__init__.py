"""What a designer asks of an orbit that is followed: mountains, fuel and shadow. Start with fates.py."""
