"""Old paths, until their users have switched."""
