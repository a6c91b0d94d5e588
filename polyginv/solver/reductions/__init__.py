"""What makes a problem smaller or plainer, before any route sees it."""
