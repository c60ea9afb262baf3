"""Lost work under `abandon`, priced by the identity that holds for stations as buffers."""
