"""What people and programs touch: HTTP, files, the page and the CLI. Private to Python callers."""
