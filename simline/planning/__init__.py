"""What users ask for: a plan, a replan, an export or the reason for a conflict, and the result."""
