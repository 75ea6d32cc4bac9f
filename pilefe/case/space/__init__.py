"""What a case has in three dimensions: its piles' positions, their shadowing, and its loads in plan."""
