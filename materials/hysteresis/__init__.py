"""Rules for unloading and reloading."""
