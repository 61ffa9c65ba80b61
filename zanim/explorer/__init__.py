"""Search over states, with the same compiled operations that animation uses."""
