from pilefe.cli.commands.sweep.command import sweep

__all__ = ["sweep"]
