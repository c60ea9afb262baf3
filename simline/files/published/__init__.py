"""The field's public formats: CSPLib and ROADEF 2005, which bring rules, and `.mix`."""
