"""The dynamic program behind `exact`, over states (demand left, operators' offsets)."""
