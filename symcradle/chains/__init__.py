"""What is true of any mass-spring chain: its matrix, spectrum, walls, surgery and motion."""
