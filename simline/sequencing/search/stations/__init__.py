"""Lost work under `abandon` at independent stations, priced from offsets in both directions."""
