from pilefe.cli.sweep.command import sweep

__all__ = ["sweep"]
