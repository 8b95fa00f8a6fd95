"""The checked problem: projects, links, limits and the price of bad luck, and their readers."""
