"""How well one car parks: a set of tests, the tightest slots, and the change that helps most."""
