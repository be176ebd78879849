"""How does the scheme fare against others, on equal grids and at equal work?"""
