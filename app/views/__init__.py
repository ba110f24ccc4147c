"""What the page shows, made from frames and findings."""
