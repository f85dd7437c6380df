"""What GRC runs while a flowgraph is edited."""
